#pragma once

#include <vector>

#include "mapping/grid/occupancy_grid.hpp"

namespace kelpie {

// A grid whose cells gather any kind of evidence. A view updates each cell once, and a cell that
// it shows solid is not also cleared by its other beams.
template <class Evidence>
class EvidenceGrid {
 public:
  explicit EvidenceGrid(double resolution_m) : resolution_m_(resolution_m) {}

  // `update(evidence, solid)` returns a cell's new evidence.
  template <class Update>
  void Draw(const ScanView& view, const Pose2& pose, Update update) {
    raster_.Trace(view, pose, resolution_m_);
    cells_.Cover(raster_.box().Padded(1));
    known_.Include(raster_.box());

    solid_.clear();
    for (const Cell cell : raster_.solid()) solid_.push_back(update(cells_[cell], true));
    for (const ViewRaster::Span& span : raster_.inside()) {
      for (Evidence& cell : std::span(&cells_[span.first], span.count)) cell = update(cell, false);
    }
    for (std::size_t i = 0; i < solid_.size(); ++i) cells_[raster_.solid()[i]] = solid_[i];
  }

  // `occupancy_of(evidence)` returns a cell as a Grid has it.
  template <class OccupancyOf>
  Grid Map(OccupancyOf occupancy_of) const {
    Grid map = BlankMap(known_, resolution_m_);
    for (Cell row = known_.low; row.y <= known_.high.y; ++row.y) {
      std::ranges::transform(std::span(&cells_[row], known_.width()),
                             &map.cells[IndexInMap(map, row)], occupancy_of);
    }
    return map;
  }

  const GrowingGrid<Evidence>& cells() const { return cells_; }
  double resolution_m() const { return resolution_m_; }

 private:
  double resolution_m_;
  GrowingGrid<Evidence> cells_{Evidence{}, /*slack=*/256};
  CellBox known_;
  ViewRaster raster_;
  std::vector<Evidence> solid_;
};

}  // namespace kelpie
