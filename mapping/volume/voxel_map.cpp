#include "mapping/volume/voxel_map.hpp"

#include <octomap/OcTree.h>

#include "mapping/grid/growing_grid.hpp"
#include "mapping/volume/octree_file.hpp"

namespace kelpie {
namespace {

constexpr int kKeyOfZero = 1 << 15;  // OctoMap's keys have 16 bits.

std::uint64_t BlockKey(Voxel voxel, int bits) {
  const auto part = [&](int value) {
    return static_cast<std::uint64_t>((value >> bits) & 0xFFFFF);
  };
  return part(voxel.x) | part(voxel.y) << 20 | part(voxel.z) << 40;
}

int IndexInBlock(Voxel voxel, int bits) {
  const int mask = (1 << bits) - 1;
  return (voxel.x & mask) | (voxel.y & mask) << bits | (voxel.z & mask) << (2 * bits);
}

// Calls `visit(voxel)` at steps of one voxel along the ray's main axis, until it returns false.
// Both ends are in voxels.
template <class Visit>
void MarchVoxels(Vec3 from, Vec3 to, Visit visit) {
  const Vec3 ray = to - from;
  const double steps = std::max({std::abs(ray.x), std::abs(ray.y), std::abs(ray.z)});
  const Vec3 stride = 1 / std::max(steps, 1.0) * ray;
  Vec3 at = from;
  for (int step = 0; step <= steps; ++step, at = at + stride) {
    if (!visit(Voxel{FloorToInt(at.x), FloorToInt(at.y), FloorToInt(at.z)})) return;
  }
}

}  // namespace

std::uint8_t HeadingBits(Vec2 direction) {
  const double least = Length(direction) / 2;
  return (direction.x > least ? 1 : 0) | (direction.x < -least ? 2 : 0) |
         (direction.y > least ? 4 : 0) | (direction.y < -least ? 8 : 0);
}

VoxelMap::VoxelMap(double resolution_m) : resolution_m_(resolution_m) { Clear(); }
VoxelMap::~VoxelMap() = default;

void VoxelMap::Clear() {
  tree_ = std::make_unique<octomap::OcTree>(resolution_m_);
  // Narrower than OctoMap's own: most voxels settle at once, and a passer-by is soon forgotten.
  tree_->setClampingThresMin(0.41);
  tree_->setClampingThresMax(0.84);
  blocks_.clear();
  last_block_ = nullptr;
}

Voxel VoxelMap::VoxelAt(Vec3 point) const {
  const Vec3 voxels = 1 / resolution_m_ * point;
  return {FloorToInt(voxels.x), FloorToInt(voxels.y), FloorToInt(voxels.z)};
}

Vec3 VoxelMap::Centre(Voxel voxel) const {
  return resolution_m_ * Vec3{voxel.x + 0.5, voxel.y + 0.5, voxel.z + 0.5};
}

const VoxelNote& VoxelMap::At(Voxel voxel) const {
  static const VoxelNote unknown;
  const auto block = blocks_.find(BlockKey(voxel, kBlockBits));
  return block == blocks_.end() ? unknown : block->second[IndexInBlock(voxel, kBlockBits)];
}

VoxelNote& VoxelMap::Note(Voxel voxel) {
  const std::uint64_t key = BlockKey(voxel, kBlockBits);
  if (last_block_ == nullptr || key != last_key_) {
    last_key_ = key;
    last_block_ = &blocks_[key];
  }
  return (*last_block_)[IndexInBlock(voxel, kBlockBits)];
}

// Returns whether the voxel's state has changed.
bool VoxelMap::Update(Voxel voxel, VoxelNote& note, Occupancy evidence) {
  if (std::exchange(note.scan, scan_) == scan_ || (note.settled && note.occupancy == evidence))
    return false;
  if (std::max({std::abs(voxel.x), std::abs(voxel.y), std::abs(voxel.z)}) >= kKeyOfZero)
    return false;
  const octomap::OcTreeKey key(voxel.x + kKeyOfZero, voxel.y + kKeyOfZero, voxel.z + kKeyOfZero);
  const octomap::OcTreeNode* node =
      tree_->updateNode(key, evidence == Occupancy::occupied, /*lazy_eval=*/true);
  note.settled = tree_->isNodeAtThreshold(node);
  const Occupancy now = tree_->isNodeOccupied(node) ? Occupancy::occupied : Occupancy::free;
  const Occupancy before = std::exchange(note.occupancy, now);
  if ((before == Occupancy::occupied) != (now == Occupancy::occupied)) {
    for (const Voxel step :
         {Voxel{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}) {
      Note(voxel + step).occupied_neighbours += now == Occupancy::occupied ? 1 : -1;
    }
  }
  return before != now;
}

int VoxelMap::Insert(Vec3 eye, std::span<const Vec3> hits, std::span<const Vec3> ray_ends) {
  if (++scan_ == 0) ++scan_;
  int changed = 0;
  for (const Vec3 hit : hits) {
    const Voxel voxel = VoxelAt(hit);
    changed += Update(voxel, Note(voxel), Occupancy::occupied) ? 1 : 0;
  }
  for (const Vec3 end : ray_ends) {
    MarchVoxels(1 / resolution_m_ * eye, 1 / resolution_m_ * end, [&](Voxel voxel) {
      VoxelNote& note = Note(voxel);
      if (note.settled && note.occupancy == Occupancy::free) return true;
      changed += Update(voxel, note, Occupancy::free) ? 1 : 0;
      return true;
    });
  }
  return changed;
}

// Unknown voxels let a ray pass: the depth camera's few rays leave specks of them in open space.
int VoxelMap::Observe(Viewer viewer, const Camera& camera, double range_m) {
  const Vec3 eye = 1 / resolution_m_ * camera.pose().origin;
  const double range = range_m / resolution_m_;
  const double step_px = camera.focal_px() / range;
  int news = 0;
  for (int y = 0; (y + 0.5) * step_px < camera.optics().height; ++y) {
    for (int x = 0; (x + 0.5) * step_px < camera.optics().width; ++x) {
      const Vec3 ray = Unit(camera.RayThrough(step_px * Vec2{x + 0.5, y + 0.5}));
      const std::uint8_t along = viewer == Viewer::thermal ? HeadingBits(ray.xy()) : 0;
      MarchVoxels(eye, eye + range * ray, [&](Voxel voxel) {
        VoxelNote& note = Note(voxel);
        if (note.occupancy == Occupancy::occupied) return false;
        const bool is_news = !note.IsSeenBy(viewer) || (along & ~note.searched_along) != 0;
        news += is_news && note.IsBesideSurface() ? 1 : 0;
        note.searched_along |= along;
        note.seen |= 1 << static_cast<int>(viewer);
        return true;
      });
    }
  }
  return news;
}

VoxelMap::Tally VoxelMap::Count() const {
  Tally tally;
  for (const auto& [key, block] : blocks_) {
    for (const VoxelNote& note : block) {
      if (!note.IsBesideSurface()) continue;
      ++tally.beside_surfaces;
      tally.seen[0] += note.IsSeenBy(Viewer::thermal) ? 1 : 0;
      tally.seen[1] += note.IsSeenBy(Viewer::color) ? 1 : 0;
    }
  }
  return tally;
}

Bytes VoxelMap::Serialize() {
  tree_->prune();
  return WriteOctree(*tree_);
}

}  // namespace kelpie
