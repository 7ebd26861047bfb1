#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "mapping/grid/growing_grid.hpp"

namespace kelpie {

// A small piece of surface. Having a front, it tells the two faces of a thin wall apart.
struct Surfel {
  Vec2 position;
  Vec2 normal;  // A unit vector into free space.
  double weight = 1;
};

// `turn` is the direction of the pose's yaw.
inline Surfel Moved(const Surfel& surfel, Vec2 shift, Vec2 turn) {
  return {shift + Rotate(surfel.position, turn), Rotate(surfel.normal, turn), surfel.weight};
}

// Surfaces, as the mean of all that was seen facing one way in each cell. The cells only find the
// surfels: their positions are not rounded. The grid of cells wraps round, so it stays small enough
// for the cache however far the laser reaches.
class SurfelMap {
 public:
  explicit SurfelMap(double cell_m) : cell_m_(cell_m), per_m_(1 / cell_m) {}

  // `pose` is that of the surfels' frame in the map.
  void Add(std::span<const Surfel> surfels, const Pose2& pose = {});
  void Clear();

  // The surface that faces as `probe` does, blended from the surfels within about a cell of it.
  std::optional<Surfel> SurfaceNear(const Surfel& probe) const;

  const std::vector<Surfel>& surfels() const { return surfels_; }
  double cell_m() const { return cell_m_; }

 private:
  using Index = std::int32_t;
  static constexpr Index kNone = -1;

  static constexpr int kSide = 256;

  static int SlotOf(Cell cell) { return (cell.y & (kSide - 1)) * kSide + (cell.x & (kSide - 1)); }
  Index AlikeInCell(Index first, const Surfel& surfel) const;

  double cell_m_;
  double per_m_;
  std::vector<Index> first_ = std::vector<Index>(kSide * kSide, kNone);  // Of each slot's list.
  std::vector<Index> next_;
  std::vector<Surfel> surfels_;
};

// The same surfaces at two resolutions: the coarse one draws a match in, the fine one settles it.
struct SurfelPyramid {
  static constexpr double kFineM = 0.1;
  static constexpr double kCoarseM = 0.35;

  void Add(std::span<const Surfel> surfels, const Pose2& pose = {}) {
    fine.Add(surfels, pose);
    coarse.Add(surfels, pose);
  }
  void Clear() {
    fine.Clear();
    coarse.Clear();
  }

  SurfelMap fine{kFineM};
  SurfelMap coarse{kCoarseM};
};

}  // namespace kelpie
