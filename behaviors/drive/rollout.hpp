#pragma once

#include <span>

#include "schemas/geometry/body.hpp"

namespace kelpie {

// A motion to be tried in thought: accelerate towards `wanted` for `hold_s`, then brake to rest.
struct Manoeuvre {
  Twist current;
  Twist wanted;
  double hold_s = 0;
  Pose2 start;  // Where it begins, in the robot's present frame.
};

struct Rollout {
  Pose2 end;  // In the robot's present frame.
  // The least gap to any obstacle that the robot comes nearer to; it may always move away.
  double least_gap_m = 0;
};

// `obstacles` are in the robot's frame. Gaps beyond `horizon_m` are reported as that.
Rollout RollOut(const Body& body, const Manoeuvre& manoeuvre, std::span<const Vec2> obstacles,
                double horizon_m);

// The least gap between the outline and any obstacle, or infinity.
double LeastGapM(const Body& body, std::span<const Vec2> obstacles);

}  // namespace kelpie
