#pragma once

#include "maps_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using Corrections = msg::CorrectionsT;
using Grid = msg::GridT;
using Pose = msg::PoseT;
using PoseFix = msg::PoseFixT;
using Trail = msg::TrailT;

namespace topics {
inline constexpr Topic<Pose> kPose{"pose", 256};
inline constexpr Topic<PoseFix> kPoseFix{"pose_fix", 64};
inline constexpr Topic<Corrections> kCorrections{"corrections"};
inline constexpr Topic<Trail> kTrail{"trail"};
inline constexpr Topic<Grid> kMap{"map"};
// On the map's cells: 0 where there is nothing to see or it is unseen, 100 where it is searched.
inline constexpr Topic<Grid> kCoverage{"coverage"};
}  // namespace topics

inline constexpr std::uint8_t kUnknownCell = 255;

// Every known cell is one or the other, for planning and in exported maps alike.
constexpr bool IsFree(std::uint8_t occupancy) { return occupancy <= 50; }
constexpr bool IsOccupied(std::uint8_t occupancy) { return occupancy > 50 && occupancy <= 100; }

inline std::uint8_t ValueAt(const Grid& grid, Cell cell) {
  return grid.frame.Contains(cell) ? grid.cells[grid.frame.Index(cell)] : kUnknownCell;
}

inline Pose2 InMap(const Pose& pose) { return {pose.x, pose.y, pose.yaw}; }

// Where something that was at `local` at that moment lies now in the map frame.
Pose2 Corrected(const Corrections& corrections, double stamp_s, const Pose2& local);

inline Vec2 Corrected(const Corrections& corrections, double stamp_s, Vec2 local) {
  return Corrected(corrections, stamp_s, Pose2{local.x, local.y, 0}).position();
}

}  // namespace kelpie
