#pragma once

#include <vector>

#include "mapping/views/view.hpp"

namespace kelpie {

// Where on the map something in a picture is.
struct Sighting {
  Vec3 position;
  Vec2 facing;  // The surface's normal.
  double range_m = 0;
  double uncertainty_m = 0;
  // At a corner a pixel more or less changes the depth by metres. Such a sighting is one of two
  // guesses: worth a look, but never enough to place or confirm anything.
  bool at_corner = false;
  bool on_floor = false;  // It lies in the open, and so faces every way.
  double farthest_m = 0;  // The greatest range at which it may really be.
  // Whether it may lie far behind: the ray only just meets an edge, or ends on ground that no
  // picture of this moment shows.
  bool needs_parallax = false;
};

// Casts a fan of rays through a region of the picture to the map's walls, after Hector's section
// 3. Gives one sighting, two at a corner, or none where the wall is unmapped or someone is in
// front. Where the rays meet the floor first, the sighting is there. The depth image, or else
// the terrain, overrules the walls: it gives the surface, and drops guesses that lie in thin air.
std::vector<Sighting> PlaceOnMap(const View& view, Vec2 centre_px, double width_px);

// Whether nothing on the map stands between the camera and this place on a surface.
bool HasSightOf(const View& view, Vec2 place);

}  // namespace kelpie
