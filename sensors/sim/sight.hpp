#pragma once

// What a simulated sensor can see past the walls and the people.

#include <span>

#include "sensors/sim/arena.hpp"

namespace kelpie {

// The distance along a ray to the nearest of the people, or infinity.
double RangeToPeopleM(std::span<const Vec2> people, Vec2 from, Vec2 direction);

// Whether the upright line of a patch that lies `across_m` left of its centre shows from `eye`.
bool ShowsFrom(const Arena& arena, const WallPatch& patch, double across_m, Vec2 eye);

}  // namespace kelpie
