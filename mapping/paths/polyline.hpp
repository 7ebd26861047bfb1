#pragma once

// Measures along a path of at least one point.

#include <span>
#include <vector>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

double LengthOf(std::span<const Vec2> path);

// How far along the path its nearest point to `place` lies.
double DistanceAlong(std::span<const Vec2> path, Vec2 place);

// Stops at the ends.
Vec2 PointAlong(std::span<const Vec2> path, double distance_m);

// The path as points at most `step_m` apart, ends included.
std::vector<Vec2> Resample(std::span<const Vec2> path, double step_m);

}  // namespace kelpie
