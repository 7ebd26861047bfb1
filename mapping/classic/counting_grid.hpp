#pragma once

#include <cstdint>
#include <span>

#include "mapping/grid/evidence_grid.hpp"

namespace kelpie {

// Counts how often each cell was seen, and how often as occupied. Their ratio is its occupancy.
class CountingGrid {
 public:
  // Cells behind a wall are reached only by beams that noise made long, and so seem the most solid
  // of all. To keep them from drawing the robot on, SumUnder() adds `prior_views` of free space.
  CountingGrid(double resolution_m, int prior_views)
      : prior_views_(prior_views), counts_(resolution_m) {}

  void Draw(const ScanView& view, const Pose2& pose);

  // The sum of the occupancies, each from 0 to 1, under points that are seen from `pose`.
  double SumUnder(std::span<const Vec2> points, const Pose2& pose) const;

  Grid Map() const;

 private:
  struct Counts {
    std::uint8_t seen = 0;
    std::uint8_t occupied = 0;
    std::uint8_t percent = 0;  // Their ratio, which is read a thousand times for each write.
  };

  int prior_views_;
  EvidenceGrid<Counts> counts_;
};

}  // namespace kelpie
