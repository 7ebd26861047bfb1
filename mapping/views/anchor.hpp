#pragma once

#include "schemas/messages/maps.hpp"

namespace kelpie {

// A place on the map, tied to the moment of the mission at which it was fixed, so that it moves
// with every later correction.
class Anchor {
 public:
  Anchor() = default;
  Anchor(const Corrections& corrections, double stamp_s, Vec2 in_map)
      : stamp_s_(stamp_s), local_(Inverse(Corrected(corrections, stamp_s, Pose2{})) * in_map) {}

  Vec2 InMap(const Corrections& corrections) const {
    return Corrected(corrections, stamp_s_, local_);
  }

 private:
  double stamp_s_ = 0;
  Vec2 local_;
};

}  // namespace kelpie
