#pragma once

// The robot has got through along its trail, so what it only guesses must never close that way.

#include <algorithm>
#include <span>

#include "schemas/geometry/body.hpp"

namespace kelpie {

// Where nothing is nearer to the trail, every route may follow it.
inline double LaneRadiusM(const Body& body) { return body.TurningRadiusM() + 0.08; }

// The same for a route that may squeeze.
inline double DrivenRadiusM(const Body& body) { return body.width_m / 2 + 0.06; }

inline bool IsWithin(double radius_m, std::span<const Vec2> trail, Vec2 place) {
  return std::ranges::any_of(trail, [&](Vec2 point) { return Distance(point, place) < radius_m; });
}

}  // namespace kelpie
