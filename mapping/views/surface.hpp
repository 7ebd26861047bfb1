#pragma once

// Rays into the third dimension, for what the laser's plane passes over or under.

#include <optional>

#include "mapping/views/view.hpp"

namespace kelpie {

struct Surface {
  Vec3 point;
  Vec2 facing;
  bool is_level = false;  // More of a floor than of a wall.
  double uncertainty_m = 0;
  bool is_remembered = false;  // From the height map, and not from a depth image.
  double squareness = 1;       // The cosine of the angle of incidence, seen from above.
};

// Casts a fan of five rays through a region of the picture: into the depth image where that shows
// the place, and else to the mapped terrain. Nothing unless they all meet one surface.
std::optional<Surface> CastToSurface(const View& view, Vec2 centre_px, double width_px);

// Whether the depth camera shows that there is nothing at this point or near it.
bool IsSeenThrough(const View& view, Vec3 point);

}  // namespace kelpie
