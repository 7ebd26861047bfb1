#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "schemas/geometry/grid_frame.hpp"

namespace kelpie {

// Costs are whole numbers, so that sums are exact. 3363 / 2378 is the root of 2 to seven places.
inline constexpr std::uint32_t kStraightCost = 2378;
inline constexpr std::uint32_t kDiagonalCost = 3363;

// What crossing a cell costs on top of its length.
using Danger = std::uint16_t;
inline constexpr Danger kImpassable = 0xFFFF;

// Robbie's equation 4: for every cell, the least sum of length and danger to any of the sources.
// With the frontier as sources this is the Exploration Transform, and with one goal the path
// transform. It has no local minima. Steps go to the eight neighbours and cut no corner.
class CostField {
 public:
  // The frame's outermost cells count as impassable. With `stop_at`, the field is complete only as
  // far as that cell's cost. `danger` must outlive the field.
  CostField(const GridFrame& frame, std::span<const Danger> danger, std::span<const Cell> sources,
            std::optional<Cell> stop_at = std::nullopt);

  bool Reaches(Cell cell) const {
    if (!frame_.Contains(cell)) return false;
    const std::uint32_t cost = costs_[frame_.Index(cell)];
    return cost != kWall && cost != kUnreached;
  }

  // In metres of safe floor. The field must reach the cell.
  double CostM(Cell cell) const {
    return (costs_[frame_.Index(cell)] - kSource) * frame_.resolution_m / kStraightCost;
  }

  // The centres of the cells from this one to its source; empty where the field does not reach it.
  std::vector<Vec2> Descend(Cell cell) const;

 private:
  // A wall's cost is lower than any other, so that one comparison keeps the search out of it.
  static constexpr std::uint32_t kWall = 0;
  static constexpr std::uint32_t kSource = 1;
  static constexpr std::uint32_t kUnreached = 0xFFFFFFFF;

  void Spread(std::vector<int> sources, int stop_index);

  GridFrame frame_;
  std::span<const Danger> danger_;
  std::vector<std::uint32_t> costs_;
};

}  // namespace kelpie
