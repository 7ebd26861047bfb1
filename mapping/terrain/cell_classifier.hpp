#pragma once

// Robbie's section 2.1: the points of one 3D scan, sorted into cells of 100 mm and classified.

#include <span>
#include <vector>

#include "mapping/grid/growing_grid.hpp"
#include "schemas/geometry/space.hpp"

namespace kelpie {

inline constexpr double kTerrainCellM = 0.1;

inline Cell TerrainCellAt(Vec2 place) { return FloorToCell(1 / kTerrainCellM * place); }
inline Vec2 TerrainCentre(Cell cell) { return kTerrainCellM * Vec2{cell.x + 0.5, cell.y + 0.5}; }

enum class CellClass { unknown, free, occupied };

// The paper's figures, which suit a dense scan and a wheeled robot.
struct ClassifierOptions {
  int min_count = 10;
  double max_deviation_m = 0.018;
  double max_step_m = 0.08;
};

// The paper's equation 1.
CellClass Classify(std::span<const Vec3> points, const ClassifierOptions& options);

// A cloud by cell, as far as it lies within `reach_m` of the sensor along each axis.
class SortedCloud {
 public:
  SortedCloud(std::span<const Vec3> points, Vec2 sensor, double reach_m);

  // Those with points, the nearest to the sensor first.
  const std::vector<Cell>& cells() const { return cells_; }
  std::span<const Vec3> In(Cell cell) const;

  // For tables of a caller's own. Every neighbour of a cell with points has one too.
  int Index(Cell cell) const { return (cell.y - box_.low.y) * box_.width() + cell.x - box_.low.x; }
  std::size_t size() const { return box_.size(); }

 private:
  CellBox box_;
  std::vector<Cell> cells_;
  std::vector<int> starts_;
  std::vector<int> counts_;
  std::vector<Vec3> points_;
};

}  // namespace kelpie
