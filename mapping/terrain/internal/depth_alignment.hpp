#pragma once

#include <optional>

#include "mapping/terrain/depth_view.hpp"

namespace kelpie {

// Online calibration of the depth camera against level ground. One degree of pitch lifts the floor
// by 5 cm at 3 m, and a head that turns at 90°/s is 3° off if its stamps are 30 ms late. So each
// view is levelled by its own floor, and the errors are regressed on the head's rate, which gives
// the mount's tilt and the time offset between camera and head.
class DepthAlignment {
 public:
  // To be added to an image's stamp, to look up the head's angles.
  double head_delay_s() const { return head_delay_s_; }

  // `view` is placed with that delay, and its head tilts up at `tilt_radps`. Returns the corrected
  // camera, or nothing where the view shows no floor and moves too fast to be trusted without.
  std::optional<Camera> Align(const DepthView& view, double tilt_radps);
  // Whether the last view was levelled by its own floor.
  bool saw_floor() const { return saw_floor_; }

 private:
  void Learn(Vec2 error_rad, double tilt_radps);

  Vec2 mount_rad_;  // By which views at rest lift the floor, ahead and to the left.
  bool saw_floor_ = false;
  double head_delay_s_ = 0;
  int still_views_ = 0;
  int moving_views_ = 0;
};

}  // namespace kelpie
