#pragma once

#include "mapping/volume/voxel_map.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// The sides of blocks, stepfields and beams that the thermal camera has not seen. The laser passes
// over or under them, so the coverage of the 2D map's walls knows nothing of them.
BlindSpots FindBlindSpots(const VoxelMap& voxels, const TerrainMap& terrain);

}  // namespace kelpie
