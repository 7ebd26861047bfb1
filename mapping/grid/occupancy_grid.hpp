#pragma once

#include <cstdint>

#include "mapping/grid/scan_view.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// A map whose cells are unknown, in a frame that holds `known` and a margin.
Grid BlankMap(const CellBox& known, double resolution_m);

// The index in such a map of a cell on the lattice.
int IndexInMap(const Grid& map, Cell cell);

// Bounded evidence that each cell is occupied. Being bounded, it forgets: what has gone is cleared
// by a dozen views, however long it stood there.
class OccupancyGrid {
 public:
  explicit OccupancyGrid(double resolution_m);

  // `weight` is the number of scans that the view stands for.
  void Draw(const ScanView& view, const Pose2& pose, int weight);
  // Makes room for many views at once. Growing step by step copies every cell, and takes most of
  // the memory before it finds that they will not fit.
  void Reserve(const CellBox& expected);
  void Clear();

  Grid Map() const;

 private:
  double resolution_m_;
  GrowingGrid<std::uint8_t> cells_;  // As in a Grid.
  CellBox known_;
  ViewRaster raster_;
  std::vector<std::uint8_t> raised_;
};

}  // namespace kelpie
