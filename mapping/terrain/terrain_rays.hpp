#pragma once

// Questions about lines of sight over the terrain map.

#include <optional>

#include "schemas/geometry/space.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// The height of the mapped ground nearest to a place, on the way from there to `eye`. The ground at
// the very foot of a wall is never mapped.
std::optional<double> GroundBefore(const TerrainMap& terrain, Vec2 place, Vec2 eye);

// How far a ray goes, along the unit vector `direction`, before it is in the ground or an overhang.
// Nothing where it goes `max_m`. It may graze them by as much as their heights are uncertain.
std::optional<double> CastToTerrain(const TerrainMap& terrain, Vec3 from, Vec3 direction,
                                    double max_m);

// Walks away from a point, and says from where the robot's sensors would show it.
class Horizon {
 public:
  // `terrain` may be null. The point is `height_m` above the ground at `place`.
  Horizon(const TerrainMap* terrain, Vec2 place, Vec2 direction, double height_m);

  // For places along the direction, in order.
  bool ShowsFrom(Vec2 place, double range_m, double sensor_height_m);

 private:
  const TerrainMap* terrain_;
  double ground_m_ = 0;
  double point_m_ = 0;
  double own_ground_m_ = 0;
  double steepest_ = -INFINITY;
};

}  // namespace kelpie
