#pragma once

// Primitive motions that the behaviours share.

#include "behaviors/situation/situation.hpp"

namespace kelpie {

// As fast as still allows stopping at the heading.
Twist TurnOnTheSpot(const Body& body, double error_rad);

// Whether the robot can take up this motion for a moment and then stop, with a little more room
// than the safety gate asks for.
bool IsClear(const Situation& situation, Twist twist);

// The clear motion that brings the robot nearest to a point in its own frame, and to facing it.
// Zero where no motion is clear.
Twist SteerAround(const Situation& situation, Vec2 target);

}  // namespace kelpie
