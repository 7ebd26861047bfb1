#pragma once

#include <functional>

#include "schemas/messages/terrain.hpp"

namespace kelpie::test {

// A terrain map from (0, 0), all of it drivable, with the heights that a function gives.
inline TerrainMap DrawnTerrain(double width_m, double length_m,
                               const std::function<double(Vec2)>& height_m) {
  TerrainMap terrain{.frame = {.resolution_m = 0.1,
                               .width = static_cast<int>(std::lround(10 * width_m)),
                               .height = static_cast<int>(std::lround(10 * length_m))}};
  terrain.kinds.assign(terrain.frame.size(), GroundKind::level);
  terrain.ceilings_cm.assign(terrain.frame.size(), kNoCeiling);
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    const Vec2 centre = terrain.frame.Centre(terrain.frame.CellOf(index));
    terrain.heights_cm.push_back(static_cast<std::int16_t>(std::lround(100 * height_m(centre))));
  }
  return terrain;
}

}  // namespace kelpie::test
