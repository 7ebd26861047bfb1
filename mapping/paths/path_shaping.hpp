#pragma once

// From a chain of cells to a path that a robot can follow.

#include <span>
#include <vector>

#include "mapping/paths/cost_map.hpp"

namespace kelpie {

// Gaussian smoothing, after Hector's section 3, with the ends pinned. Where a corner would be cut
// so as to lose needed clearance, it smooths less.
std::vector<Vec2> SmoothPath(std::span<const Vec2> path, const CostMap& costs, double sigma_m);

// Robbie's waypoint reduction: many points near obstacles, few in the open. The paper measures room
// from a point; here it is what is left beside the robot.
std::vector<Vec2> ReduceWaypoints(std::span<const Vec2> path, const CostMap& costs);

}  // namespace kelpie
