#pragma once

#include <optional>

#include "behaviors/situation/situation.hpp"

namespace kelpie {

bool IsOnStairs(const Situation& situation);

// A pace for stairs, with a turn towards this bearing that is too gentle to start a skid.
Twist StepOn(const Body& body, double bearing_rad);

// Tracks that turn on stairs lose their hold on the edges, and skid down. So a robot whose way
// leaves the fall line first drives off the stairs along it: back if that is short, and else on.
class StairExit {
 public:
  // None where the robot may steer for this bearing, or cannot do otherwise.
  std::optional<Twist> Step(const Situation& situation, double bearing_rad);

 private:
  double way_ = 0;  // 1 is forward, and -1 back.
};

}  // namespace kelpie
