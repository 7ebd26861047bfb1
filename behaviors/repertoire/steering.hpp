#pragma once

// Primitive motions that the behaviours share.

#include "behaviors/situation/situation.hpp"

namespace kelpie {

// A little more room than the safety gate asks for, so that it seldom has to object.
inline constexpr double kSteeringMarginM = 0.03;

// As fast as still allows stopping at the heading.
Twist TurnOnTheSpot(const Body& body, double error_rad);

// Whether the robot can take up this motion for a moment and then stop.
bool IsClear(const Situation& situation, Twist twist);

// How much of this turn on the spot the robot has room for.
double FreeTurnRad(const Situation& situation, double turn_rad);

}  // namespace kelpie
