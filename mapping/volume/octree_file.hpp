#pragma once

// OctoMap's .bt files.

#include <string>
#include <vector>

#include "mapping/volume/voxel_map.hpp"

namespace kelpie {

struct OccupiedSpace {
  double resolution_m = 0;
  std::vector<Voxel> voxels;
};

// Throws InputError, which names `source`, where the bytes are no whole .bt file.
OccupiedSpace ReadOctree(std::span<const std::uint8_t> file, const std::string& source);

Bytes WriteOctree(const octomap::OcTree& tree);

}  // namespace kelpie
