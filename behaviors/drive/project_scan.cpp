#include "behaviors/drive/internal/project_scan.hpp"

#include "mapping/terrain/internal/tilted_sweep.hpp"

namespace kelpie {

std::optional<LaserScan> ProjectScan(const LaserScan& scan, const StanceTracker& stances) {
  constexpr double kAboveAllGroundM = 1e3;  // So that no echo is taken for the floor.
  const TiltedSweep sweep(scan, stances);
  if (scan.ranges_m.size() < 2 || sweep.IsLevel()) return scan;
  if (!sweep.ShowsWalls()) return std::nullopt;
  return LevelScan(scan, sweep.laser, {}, kAboveAllGroundM, {});
}

}  // namespace kelpie
