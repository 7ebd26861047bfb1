#pragma once

#include "buffers/modules/ports.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/geometry/space.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// Roll and pitch as the gyro gives them, or exactly level where they are within its noise.
Stance StanceOf(double roll_rad, double pitch_rad, double height_m = 0);

// For a module that pairs readings by stamp with the robot's height, roll and pitch. Where nothing
// reports them the robot stands level at zero.
class StanceTracker {
 public:
  explicit StanceTracker(Ports& ports);

  // At the start of each cycle.
  void Update();

  Stance At(double stamp_s) const;

  // The front laser in the robot's frame, as the gimbal has turned it if there is one.
  Pose3 LaserAt(double stamp_s, const Mount& mount) const;

 private:
  static constexpr double kSpanS = 6;

  Vec2 Calibrated(Vec2 tilt_rad);

  Queue<Attitude> attitudes_;
  Queue<Elevation> elevations_;
  Queue<GimbalState> gimbal_;
  PoseHistory tilt_{kSpanS};    // Roll as x and pitch as y.
  PoseHistory height_{kSpanS};  // As x.
  PoseHistory joints_{kSpanS};  // Roll as x and pitch as y.
  Vec2 mount_rad_;              // The gyro's roll and pitch on level ground.
  int level_readings_ = 0;
};

}  // namespace kelpie
