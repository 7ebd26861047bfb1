#pragma once

#include <span>

#include "schemas/geometry/space.hpp"

namespace kelpie {

// Papadopoulos and Rey's force-angle measure under gravity alone, for a weight of one: the least,
// over the edges of the support polygon, of the angle by which the weight would have to swing to
// pass over the edge, times its distance from the edge, times its part across the edge. It is in
// radian-metres, and negative where the robot tips. The polygon runs anticlockwise seen from above.
double ForceAngle(std::span<const Vec3> support, Vec3 centre_of_mass);

}  // namespace kelpie
