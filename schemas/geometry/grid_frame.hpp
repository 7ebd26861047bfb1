#pragma once

#include <cmath>
#include <cstddef>
#include <limits>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

struct Cell {
  int x = 0;
  int y = 0;

  friend bool operator==(Cell, Cell) = default;
  friend constexpr Cell operator+(Cell a, Cell b) { return {a.x + b.x, a.y + b.y}; }
};

// Where a grid of square cells lies. Cells are stored row by row, with y rising.
struct GridFrame {
  Vec2 origin;  // The outer corner of cell (0, 0).
  double resolution_m = 0.05;
  int width = 0;
  int height = 0;

  friend bool operator==(const GridFrame&, const GridFrame&) = default;

  std::size_t size() const { return static_cast<std::size_t>(width) * height; }
  bool Contains(Cell cell) const {
    return cell.x >= 0 && cell.y >= 0 && cell.x < width && cell.y < height;
  }
  int Index(Cell cell) const { return cell.y * width + cell.x; }
  Cell CellOf(int index) const { return {index % width, index / width}; }
  Cell CellAt(Vec2 point) const {
    return {static_cast<int>(std::floor((point.x - origin.x) / resolution_m)),
            static_cast<int>(std::floor((point.y - origin.y) / resolution_m))};
  }
  Vec2 Centre(Cell cell) const { return origin + resolution_m * Vec2{cell.x + 0.5, cell.y + 0.5}; }
};

// Calls `visit(cell, entry_m)` for each cell that a ray crosses, until it returns false or the ray
// has gone `length_m`. Successive cells share an edge, so no diagonal wall lets the ray through.
// `direction` is a unit vector. Cells may lie outside the frame.
template <class Visit>
void TraceRay(const GridFrame& frame, Vec2 from, Vec2 direction, double length_m, Visit visit) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  Cell cell = frame.CellAt(from);
  const Cell step{direction.x < 0 ? -1 : 1, direction.y < 0 ? -1 : 1};
  const Vec2 to_corner =
      frame.Centre(cell) + frame.resolution_m * Vec2{0.5 * step.x, 0.5 * step.y} - from;
  const Vec2 stride_m{frame.resolution_m / std::abs(direction.x),
                      frame.resolution_m / std::abs(direction.y)};
  Vec2 next_m{direction.x == 0 ? kNever : to_corner.x / direction.x,
              direction.y == 0 ? kNever : to_corner.y / direction.y};
  for (double entry_m = 0; entry_m <= length_m && visit(cell, entry_m);) {
    if (next_m.x < next_m.y) {
      entry_m = next_m.x;
      next_m.x += stride_m.x;
      cell.x += step.x;
    } else {
      entry_m = next_m.y;
      next_m.y += stride_m.y;
      cell.y += step.y;
    }
  }
}

}  // namespace kelpie
