#include "behaviors/drive/internal/outlier_filter.hpp"

#include <algorithm>

#include "schemas/messages/beams.hpp"

namespace kelpie {

bool IsLoneEcho(const LaserScan& scan, std::size_t beam) {
  constexpr std::size_t kNeighbours = 2;  // One may have failed.
  constexpr float kSameSurfaceM = 0.06F;
  const std::vector<float>& ranges = scan.ranges_m;
  const std::size_t last = std::min(beam + kNeighbours, ranges.size() - 1);
  for (std::size_t i = beam - std::min(beam, kNeighbours); i <= last; ++i) {
    if (i != beam && std::abs(ranges[i] - ranges[beam]) <= kSameSurfaceM) return false;
  }
  return true;
}

LaserScan OutlierFilter::Filter(const LaserScan& scan, const Pose2& start, const Pose2& end,
                                double range_m) {
  constexpr std::size_t kScansKept = 3;  // Coarse beams miss a thin leg now and then.
  constexpr double kSamePlaceM = 0.04;
  LaserScan filtered = scan;
  std::vector<Vec2> lone;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam]) || scan.ranges_m[beam] > range_m ||
        !IsLoneEcho(scan, beam)) {
      continue;
    }
    const Vec2 place =
        Interpolate(start, end, 1.0 * beam / scan.ranges_m.size()) * BeamEnd(scan, beam);
    lone.push_back(place);
    const auto bears_out = [&](const std::vector<Vec2>& echoes) {
      return std::ranges::any_of(echoes,
                                 [&](Vec2 echo) { return Distance(echo, place) < kSamePlaceM; });
    };
    // The first scan is believed, for want of another.
    if (!recent_.empty() && std::ranges::none_of(recent_, bears_out)) filtered.ranges_m[beam] = NAN;
  }
  recent_.push_front(std::move(lone));
  if (recent_.size() > kScansKept) recent_.pop_back();
  return filtered;
}

}  // namespace kelpie
