#include "mapping/terrain/height_matcher.hpp"

#include <algorithm>
#include <vector>

namespace kelpie {

std::optional<double> HeightErrorM(const HeightMap& heights, std::span<const Vec3> points,
                                   Vec2 robot) {
  constexpr double kNearM = 2.5;         // Further off, the depth is too noisy.
  constexpr double kSameGroundM = 0.12;  // A point further off is on something new.
  constexpr std::size_t kLeastPoints = 100;
  std::vector<double> errors_m;
  for (const Vec3& point : points) {
    if (Distance(point.xy(), robot) > kNearM) continue;
    const GroundCell& ground = heights.At(TerrainCellAt(point.xy()));
    const double error_m = point.z - ground.datum_m;
    if (std::abs(error_m) < kSameGroundM) errors_m.push_back(error_m);
  }
  if (errors_m.size() < kLeastPoints) return std::nullopt;
  const auto median = errors_m.begin() + std::ssize(errors_m) / 2;
  std::ranges::nth_element(errors_m, median);
  return *median;
}

}  // namespace kelpie
