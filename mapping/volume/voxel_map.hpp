#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/message_type.hpp"

namespace octomap {
class OcTree;
}

namespace kelpie {

struct Voxel {
  int x = 0;
  int y = 0;
  int z = 0;

  friend bool operator==(Voxel, Voxel) = default;
  friend Voxel operator+(Voxel a, Voxel b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
};

enum class Occupancy : std::uint8_t { unknown, free, occupied };

// The sensors whose coverage is kept.
enum class Viewer : std::uint8_t { thermal, color };

// A bit for each level axis and sense along which a ray runs within 60°.
std::uint8_t HeadingBits(Vec2 direction);

// What is kept of a voxel beside the octree, so that a ray need not descend the tree at every step.
struct VoxelNote {
  bool IsSeenBy(Viewer viewer) const { return (seen >> static_cast<int>(viewer) & 1) != 0; }
  // Only such voxels can hold anything to find.
  bool IsBesideSurface() const { return occupancy == Occupancy::free && occupied_neighbours > 0; }

  Occupancy occupancy = Occupancy::unknown;
  bool settled = false;  // More of the same evidence would change nothing.
  std::uint8_t occupied_neighbours = 0;
  std::uint8_t seen = 0;
  // HeadingBits() of the thermal camera's rays. One that only grazes a face has not searched it.
  std::uint8_t searched_along = 0;
  std::uint16_t scan = 0;  // The last that changed it, which must not do so twice.
};

// An OctoMap, and with it what each camera has seen: the coverage map of Kohlbrecher and others.
class VoxelMap {
 public:
  explicit VoxelMap(double resolution_m);
  ~VoxelMap();
  VoxelMap(const VoxelMap&) = delete;
  VoxelMap& operator=(const VoxelMap&) = delete;

  void Clear();

  // Marks `hits` occupied, and free what lies between the eye and each of `ray_ends`. Returns how
  // many voxels have changed their state.
  int Insert(Vec3 eye, std::span<const Vec3> hits, std::span<const Vec3> ray_ends);

  // Marks what a camera sees, up to the first occupied voxel. Returns how many voxels beside
  // surfaces it had not seen before.
  int Observe(Viewer viewer, const Camera& camera, double range_m);

  const VoxelNote& At(Voxel voxel) const;
  Voxel VoxelAt(Vec3 point) const;
  Vec3 Centre(Voxel voxel) const;
  double resolution_m() const { return resolution_m_; }

  // The voxels beside surfaces, and how many of them each viewer has seen.
  struct Tally {
    unsigned beside_surfaces = 0;
    std::array<unsigned, 2> seen{};
  };
  Tally Count() const;

  // As a .bt file.
  Bytes Serialize();

 private:
  static constexpr int kBlockBits = 4;
  using Block = std::array<VoxelNote, 1 << (3 * kBlockBits)>;

  VoxelNote& Note(Voxel voxel);
  bool Update(Voxel voxel, VoxelNote& note, Occupancy evidence);

  double resolution_m_;
  std::unique_ptr<octomap::OcTree> tree_;
  std::unordered_map<std::uint64_t, Block> blocks_;
  std::uint64_t last_key_ = 0;
  Block* last_block_ = nullptr;
  std::uint16_t scan_ = 0;
};

}  // namespace kelpie
