#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mapping/grid/growing_grid.hpp"
#include "mapping/scans/outline.hpp"

namespace kelpie {

// What a scan adds to a map, small enough to keep: a polygon of empty space, of which some corners
// and edges are solid.
class ScanView {
 public:
  enum class Solid : std::uint8_t { nothing, corner, edge_to_next };
  struct Corner {
    std::int16_t x;  // In kUnitM.
    std::int16_t y;
    Solid solid;
  };
  static constexpr double kUnitM = 0.004;

  // Solid corners are set a little into their surface, so that the two faces of a thin wall fall
  // into the same cells of a grid of that resolution.
  ScanView(const Outline& outline, double resolution_m);

  // The cells of a grid that it reaches from `pose`.
  CellBox BoxAt(const Pose2& pose, double resolution_m) const;

  std::span<const Corner> corners() const { return corners_; }

 private:
  std::vector<Corner> corners_;
};

// The cells that a view covers. Filling its polygon row by row touches each cell once, where
// tracing its beams would touch those near the laser hundreds of times and wear walls away at
// grazing angles. Keep one of these for many views: it reuses its memory.
class ViewRaster {
 public:
  struct Span {
    Cell first;
    int count;
  };

  void Trace(const ScanView& view, const Pose2& pose, double resolution_m);

  const CellBox& box() const { return box_; }
  // The cells whose centres are in the polygon. Some of them are solid too.
  std::span<const Span> inside() const { return inside_; }
  // Those of one surface share edges, so that nothing slips between them. A few are repeated.
  std::span<const Cell> solid() const { return solid_; }

 private:
  void FindInside();
  void AddSolidEdge(Vec2 from, Vec2 to);

  std::vector<Vec2> corners_;  // In cells.
  std::vector<Cell> crossings_;
  std::vector<int> row_ends_;
  std::vector<int> columns_;
  CellBox box_;
  std::vector<Span> inside_;
  std::vector<Cell> solid_;
};

}  // namespace kelpie
