#pragma once

#include "mapping/pose/stance_tracker.hpp"
#include "mapping/terrain/level_scan.hpp"

namespace kelpie {

// A laser over one scan, as the robot's tilt and a gimbal hold it, in the robot's level frame.
struct TiltedSweep {
  TiltedSweep(const LaserScan& scan, const StanceTracker& stances) {
    const auto laser_at = [&](double stamp_s) {
      Stance tilt = stances.At(stamp_s);
      tilt.height_m = 0;
      return Pose3::Of({}, tilt) * stances.LaserAt(stamp_s, scan.mount);
    };
    laser = {laser_at(scan.stamp_s), laser_at(scan.stamp_s + scan.sweep_s)};
  }

  bool IsLevel() const { return Uprightness() > 1 - 1e-9; }
  // Whether it lies within 60° of level. A steeper plane shows no walls.
  bool ShowsWalls() const { return Uprightness() > 0.5; }
  double Uprightness() const {
    return std::min(std::abs(laser.start.up.z), std::abs(laser.end.up.z));
  }

  SweptPose laser;
};

}  // namespace kelpie
