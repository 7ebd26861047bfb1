#include "behaviors/drive/internal/project_scan.hpp"

#include "mapping/terrain/level_scan.hpp"

namespace kelpie {

std::optional<LaserScan> ProjectScan(const LaserScan& scan, const StanceTracker& stances) {
  constexpr double kLeastUpright = 0.5;
  constexpr double kAboveAllGroundM = 1e3;  // So that no echo is taken for the floor.
  const auto laser_at = [&](double stamp_s) {
    Stance tilt = stances.At(stamp_s);
    tilt.height_m = 0;
    return Pose3::Of({}, tilt) * stances.LaserAt(stamp_s, scan.mount);
  };
  const SweptPose laser{laser_at(scan.stamp_s), laser_at(scan.stamp_s + scan.sweep_s)};
  const double upright = std::min(std::abs(laser.start.up.z), std::abs(laser.end.up.z));
  if (scan.ranges_m.size() < 2 || upright > 1 - 1e-9) return scan;
  if (upright <= kLeastUpright) return std::nullopt;
  return LevelScan(scan, laser, {}, kAboveAllGroundM, {});
}

}  // namespace kelpie
