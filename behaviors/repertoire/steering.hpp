#pragma once

// Primitive motions that the behaviours share.

#include "behaviors/situation/situation.hpp"

namespace kelpie {

// A little more room than the default safety gate asks for, so that it seldom has to object.
inline constexpr double kSteeringMarginM = 0.03;

// The same for any gate.
double SteeringMarginM(const Situation& situation);

// As fast as still allows stopping at the heading, for a base that obeys at once.
Twist TurnOnTheSpot(const Body& body, double error_rad);

// The same for this robot's base.
Twist TurnOnTheSpot(const Situation& situation, double error_rad);

// Whether the robot can take up this motion for a moment and then stop.
bool IsClear(const Situation& situation, Twist twist);

// How much of this turn on the spot the robot has room for.
double FreeTurnRad(const Situation& situation, double turn_rad);

// Where `twist` would take the robot into space that it has not seen, the motion by which it gets
// to see that space: straight ahead while there is room, else a turn. Otherwise nothing.
std::optional<Twist> MoveToSee(const Situation& situation, Twist twist);

}  // namespace kelpie
