#pragma once

#include <span>
#include <vector>

#include "schemas/messages/findings.hpp"

namespace kelpie {

// The operator's keep-out zones, as seen from where the robot is. A zone that holds the robot's
// centre is left out, so that one drawn over the robot does not trap it.
class Fence {
 public:
  Fence(std::span<const KeepOutZone> zones, const StampedPose& robot_in_map);

  double stamp_s() const { return robot_.stamp_s; }

  // Whether going to `end`, in the robot's frame, closes in on a zone to less than `margin_m`.
  bool Bars(Vec2 end, double margin_m) const;

 private:
  StampedPose robot_;
  std::vector<KeepOutZone> zones_;
};

}  // namespace kelpie
