#include "mapping/terrain/scan_points.hpp"

#include <array>

namespace kelpie {
namespace {

// A beam that splits at an edge reads between the near thing and the far one, where there is only
// air. A median would pick just that one.
bool IsMixedPixel(const LaserScan& scan, std::size_t beam) {
  constexpr double kNoiseM = 0.03;
  constexpr double kGrazingSlope = 6;  // Of range over arc, on a surface that is met at 10°.
  if (beam == 0 || beam + 1 >= scan.ranges_m.size()) return false;
  const float range_m = scan.ranges_m[beam];
  const auto [near_m, far_m] = std::minmax(scan.ranges_m[beam - 1], scan.ranges_m[beam + 1]);
  const double jump_m = kNoiseM + kGrazingSlope * std::abs(scan.angle_increment_rad) * range_m;
  return range_m > near_m + jump_m && range_m < far_m - jump_m;
}

}  // namespace

std::vector<Vec3> ScanPoints(const LaserScan& scan, const SweptPose& laser, double void_m) {
  constexpr double kGroupRad = Radians(1.8);
  constexpr std::size_t kLargestGroup = 9;
  constexpr double kSteep = -0.5;
  const double beams_in_group = kGroupRad / std::max(1e-6, std::abs(scan.angle_increment_rad));
  const std::size_t group = std::min(kLargestGroup, static_cast<std::size_t>(beams_in_group) | 1);

  std::vector<Vec3> points;
  std::array<float, kLargestGroup> ranges_m{};
  for (std::size_t first = 0; first + group <= scan.ranges_m.size(); first += group) {
    std::size_t count = 0;
    for (std::size_t beam = first; beam < first + group; ++beam) {
      if (scan.ranges_m[beam] >= scan.range_min_m && !IsMixedPixel(scan, beam)) {
        ranges_m[count++] = scan.ranges_m[beam];
      }
    }
    if (2 * count <= group) continue;
    std::nth_element(ranges_m.begin(), ranges_m.begin() + count / 2, ranges_m.begin() + count);

    const double middle = static_cast<double>(first) + static_cast<double>(group - 1) / 2;
    const double share = middle / static_cast<double>(scan.ranges_m.size());
    const Vec3 ray = AtHeight(Direction(scan.angle_min_rad + middle * scan.angle_increment_rad), 0);
    double range_m = ranges_m[count / 2];
    if (range_m > scan.range_max_m) {
      if (void_m == 0 || laser.start.Turn(ray).z > kSteep) continue;
      range_m = void_m;
    }
    points.push_back((1 - share) * (laser.start * (range_m * ray)) +
                     share * (laser.end * (range_m * ray)));
  }
  return points;
}

}  // namespace kelpie
