#include "mapping/volume/blind_spots.hpp"

#include <map>
#include <tuple>

namespace kelpie {
namespace {

bool IsSearched(const VoxelNote& note, Cell towards) {
  return (note.searched_along & HeadingBits({1.0 * towards.x, 1.0 * towards.y})) != 0;
}

// The middle of what is unseen above a cell, of the voxels that face a surface in that direction.
// Nothing where most of them have been seen.
std::optional<Vec3> UnseenFace(const VoxelMap& voxels, Vec3 ground, Cell towards) {
  constexpr double kSearchedToM = 0.9;
  int seen = 0;
  std::vector<Vec3> unseen;
  for (int layer = 1; layer * voxels.resolution_m() < kSearchedToM; ++layer) {
    const double up_m = layer * voxels.resolution_m();
    const Voxel voxel = voxels.VoxelAt(ground + Vec3{0, 0, up_m + 0.01});
    const VoxelNote& note = voxels.At(voxel);
    if (!note.IsBesideSurface() ||
        voxels.At(voxel + Voxel{towards.x, towards.y, 0}).occupancy != Occupancy::occupied)
      continue;
    if (IsSearched(note, towards)) {
      ++seen;
    } else {
      unseen.push_back(voxels.Centre(voxel));
    }
  }
  if (std::ssize(unseen) <= seen) return std::nullopt;
  return unseen[unseen.size() / 2];
}

// The side of higher ground. It goes by the heights, since the far side of a block has no voxels
// until it has been looked at.
std::optional<Vec3> UnseenBank(const VoxelMap& voxels, const TerrainMap& terrain, Cell cell,
                               Cell towards) {
  constexpr double kHidesM = 0.2;
  constexpr double kBelowTopM = 0.15;
  const double top_m = HeightAt(terrain, cell + towards).value_or(-INFINITY);
  if (top_m < HeightAt(terrain, cell).value_or(0) + kHidesM) return std::nullopt;
  Voxel voxel = voxels.VoxelAt(AtHeight(terrain.frame.Centre(cell), top_m - kBelowTopM));
  if (voxels.At(voxel).occupancy == Occupancy::occupied) {
    voxel = voxel + Voxel{-towards.x, -towards.y, 0};
  }
  const VoxelNote& note = voxels.At(voxel);
  if (note.occupancy == Occupancy::occupied || IsSearched(note, towards)) return std::nullopt;
  return voxels.Centre(voxel);
}

// Crevices between posts or within a beam are no place to look from.
bool IsOpenBefore(const TerrainMap& terrain, Cell cell, Cell towards) {
  constexpr int kOpenCells = 4;
  for (int back = 0; back < kOpenCells; ++back) {
    const GroundKind kind = KindAt(terrain, cell + Cell{-back * towards.x, -back * towards.y});
    if (IsInaccessible(kind) || kind == GroundKind::wall) return false;
  }
  return true;
}

std::optional<Vec3> BlindFace(const VoxelMap& voxels, const TerrainMap& terrain, Cell cell,
                              Cell towards) {
  if (!IsOpenBefore(terrain, cell, towards)) return std::nullopt;
  if (const auto bank = UnseenBank(voxels, terrain, cell, towards)) return bank;
  // The voxels of a beam may stand one cell proud of the terrain's.
  if (KindAt(terrain, cell + towards) != GroundKind::overhang &&
      KindAt(terrain, cell + towards + towards) != GroundKind::overhang)
    return std::nullopt;
  const double ground_m = HeightAt(terrain, cell).value_or(0);
  return UnseenFace(voxels, AtHeight(terrain.frame.Centre(cell), ground_m), towards);
}

// Marks the cells near raised or sunken ground or a beam. Level floor, which is most, has no faces.
std::vector<bool> NearRelief(const TerrainMap& terrain) {
  constexpr int kFlatCm = 9;
  std::vector<bool> near(terrain.kinds.size());
  for (int index = 0; index < std::ssize(near); ++index) {
    const int height_cm = terrain.heights_cm[index];
    const bool is_flat = height_cm == kUnknownHeight || std::abs(height_cm) <= kFlatCm;
    if (is_flat && terrain.kinds[index] != GroundKind::overhang) continue;
    for (int step = -2; step <= 2; ++step) {
      for (const Cell offset : {Cell{step, 0}, Cell{0, step}}) {
        const Cell cell = terrain.frame.CellOf(index) + offset;
        if (terrain.frame.Contains(cell)) near[terrain.frame.Index(cell)] = true;
      }
    }
  }
  return near;
}

}  // namespace

BlindSpots FindBlindSpots(const VoxelMap& voxels, const TerrainMap& terrain) {
  constexpr double kStretchM = 0.8;
  constexpr double kLeastM = 0.25;
  std::map<std::tuple<int, int, int, int>, std::vector<Vec3>> stretches;
  const std::vector<bool> near_relief = NearRelief(terrain);
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    if (!near_relief[index]) continue;
    const Cell cell = terrain.frame.CellOf(index);
    for (const Cell way : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      if (const std::optional<Vec3> face = BlindFace(voxels, terrain, cell, way)) {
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
