#pragma once

// Questions about the walls of an occupancy grid.

#include <optional>

#include "schemas/messages/maps.hpp"

namespace kelpie {

// Whether an occupied cell belongs to something wider than a table's leg.
bool IsWall(const Grid& map, Cell cell, double leg_span_m = 0.2);

// The unit vector that points away from the obstacles beside a free cell. Nothing where there are
// none, or where they are on opposite sides.
std::optional<Vec2> SurfaceNormal(const Grid& map, Cell cell);

// Whether an occupied cell lies within two cells: an echo from there is the map's own.
bool IsNearObstacle(const Grid& map, Vec2 place);

struct WallHit {
  Cell before;  // The last free cell.
  double range_m = 0;
};

enum class Legs { stop_the_ray, are_ignored };

// Nothing where the ray meets unknown space or ends first.
std::optional<WallHit> CastToWall(const Grid& map, Vec2 from, Vec2 direction, double max_m,
                                  Legs legs = Legs::stop_the_ray);

}  // namespace kelpie
