#include "mapping/volume/blind_spots.hpp"

#include <map>
#include <tuple>

namespace kelpie {
namespace {

// The middle of what is unseen above a cell, of the voxels that face a surface in that direction.
// Nothing where most of them have been seen.
std::optional<Vec3> UnseenFace(const VoxelMap& voxels, Vec3 ground, Cell towards) {
  constexpr double kSearchedToM = 0.9;
  int seen = 0;
  std::vector<Vec3> unseen;
  for (double up_m = voxels.resolution_m(); up_m < kSearchedToM; up_m += voxels.resolution_m()) {
    const Voxel voxel = voxels.VoxelAt(ground + Vec3{0, 0, up_m + 0.01});
    const VoxelNote& note = voxels.At(voxel);
    if (!note.IsBesideSurface() ||
        voxels.At(voxel + Voxel{towards.x, towards.y, 0}).occupancy != Occupancy::occupied)
      continue;
    if (note.IsSeenBy(Viewer::thermal)) {
      ++seen;
    } else {
      unseen.push_back(voxels.Centre(voxel));
    }
  }
  if (std::ssize(unseen) <= seen) return std::nullopt;
  return unseen[unseen.size() / 2];
}

}  // namespace

BlindSpots FindBlindSpots(const VoxelMap& voxels, const TerrainMap& terrain) {
  constexpr double kStretchM = 0.8;
  constexpr double kLeastM = 0.25;
  std::map<std::tuple<int, int, int, int>, std::vector<Vec3>> stretches;
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    if (!IsDrivable(terrain.kinds[index])) continue;
    const Cell cell = terrain.frame.CellOf(index);
    for (const Cell way : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      // The voxels of a face may stand one cell proud of the terrain's.
      if (!IsInaccessible(KindAt(terrain, cell + way)) &&
          !IsInaccessible(KindAt(terrain, cell + way + way)))
        continue;
      const Vec3 ground = AtHeight(terrain.frame.Centre(cell), HeightAt(terrain, cell).value_or(0));
      if (const std::optional<Vec3> face = UnseenFace(voxels, ground, way)) {
        const Cell square = GridFrame{.resolution_m = kStretchM}.CellAt(face->xy());
        stretches[{square.x, square.y, way.x, way.y}].push_back(*face);
      }
    }
  }

  BlindSpots blind;
  for (const auto& [key, faces] : stretches) {
    const double extent_m = terrain.frame.resolution_m * static_cast<double>(faces.size());
    if (extent_m < kLeastM) continue;
    blind.spots.push_back({.position = faces[faces.size() / 2],
                           .normal = {-1.0 * std::get<2>(key), -1.0 * std::get<3>(key)},
                           .extent_m = static_cast<float>(extent_m)});
  }
  return blind;
}

}  // namespace kelpie
