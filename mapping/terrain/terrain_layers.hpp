#pragma once

// The height map, as the other modules get it.

#include "mapping/terrain/terrain_mapper.hpp"

namespace kelpie {

TerrainMap DrawTerrain(const TerrainMapper& mapper);

// Fills in the frame and the cells, out to `reach_m` from the robot. Of unseen ground only the rim
// is marked, and only where it is wide enough to hide something.
Footing DrawFooting(const TerrainMapper& mapper, const Body& body, double reach_m);

}  // namespace kelpie
