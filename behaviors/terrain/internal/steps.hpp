#pragma once

#include <vector>

#include "behaviors/terrain/underfoot.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// The steps under the tracks, and those that they meet before flippers could come down.
std::vector<Underfoot::Edge> StepsInLane(const Body& body, const Underfoot& ground);

// Those of them that the nose has yet to climb, and on which it would rear up without flippers.
std::vector<Vec2> RisersAhead(const Body& body, const Underfoot& ground);

// How far the robot must drive, forward for a `way` of 1 and back for -1, until it could turn
// without touching a step that is known.
double RunOffStepsM(const Body& body, const Underfoot& ground, double way);

// The body leans when one track meets a step before the other. So near steps, this moves the
// laser's echoes that much nearer from either side.
std::vector<Vec2> AllowForLean(std::vector<Vec2> echoes, const Body& body, const Underfoot& ground);

// The ways in which a turn by this angle may also shift the robot, in its own frame.
std::vector<Vec2> SkidsIn(double turn_rad, const Body& body, const Underfoot& ground,
                          const Attitude& attitude);

}  // namespace kelpie
