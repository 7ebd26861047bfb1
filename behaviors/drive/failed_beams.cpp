#include "behaviors/drive/failed_beams.hpp"

#include <algorithm>

#include "schemas/messages/beams.hpp"

namespace kelpie {
namespace {

bool HasFailed(const LaserScan& scan, float range_m) { return !(range_m >= scan.range_min_m); }

}  // namespace

bool IsUsable(const LaserScan& scan) {
  const auto failed =
      std::ranges::count_if(scan.ranges_m, [&](float range_m) { return HasFailed(scan, range_m); });
  return 2 * failed < std::ssize(scan.ranges_m);
}

bool IsBlindTowards(const LaserScan& scan, double bearing_rad) {
  constexpr std::size_t kNeighbours = 2;
  const std::optional<std::size_t> beam = BeamTowards(scan, bearing_rad);
  if (!beam) return false;
  const std::size_t last = std::min(*beam + kNeighbours, scan.ranges_m.size() - 1);
  for (std::size_t i = *beam - std::min(*beam, kNeighbours); i <= last; ++i) {
    if (!HasFailed(scan, scan.ranges_m[i])) return false;
  }
  return true;
}

double WidestBlindSectorAheadRad(const LaserScan& scan) {
  constexpr int kAheadDeg = 45;
  int widest_deg = 0;
  int width_deg = 0;
  for (int bearing_deg = -kAheadDeg; bearing_deg <= kAheadDeg; ++bearing_deg) {
    width_deg = IsBlindTowards(scan, Radians(bearing_deg)) ? width_deg + 1 : 0;
    widest_deg = std::max(widest_deg, width_deg);
  }
  return Radians(widest_deg);
}

}  // namespace kelpie
