#pragma once

#include "mapping/terrain/height_map.hpp"

namespace kelpie {

// A verdict depends on the cells up to this far along its row and its column.
inline constexpr int kGroundReachCells = 3;

struct GroundVerdict {
  GroundKind kind = GroundKind::unknown;
  float height_m = NAN;
  float step_m = 0;  // The highest edge in the cell, or down from it.
};

// Whether the robot can cross a cell. Of two cells with an edge between them the upper one is the
// step, for the face lies in it. A gap between two measured cells is bridged.
GroundVerdict JudgeGround(const HeightMap& map, Cell cell, const GroundLimits& limits);

}  // namespace kelpie
