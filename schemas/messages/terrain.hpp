#pragma once

#include <optional>

#include "schemas/messages/devices.hpp"
#include "schemas/messages/message_type.hpp"
#include "terrain_generated.h"

namespace kelpie {

using msg::GroundKind;
using BlindSpot = msg::BlindSpotT;
using BlindSpots = msg::BlindSpotsT;
using DepthImage = msg::DepthImageT;
using Elevation = msg::ElevationT;
using FlipperState = msg::FlipperStateT;
using Footing = msg::FootingT;
using GimbalCommand = msg::GimbalCommandT;
using GimbalState = msg::GimbalStateT;
using PointCloud = msg::PointCloudT;
using SweepCommand = msg::SweepCommandT;
using SweepStatus = msg::SweepStatusT;
using TerrainMap = msg::TerrainMapT;
using Volume = msg::VolumeT;

namespace topics {
inline constexpr Topic<LaserScan> kInclinedScan{"inclined_scan", 16};
inline constexpr Topic<DepthImage> kDepthImage{"depth_image", 8};
inline constexpr Topic<FlipperState> kFlippers{"flippers"};
inline constexpr Topic<GimbalState> kGimbal{"gimbal", 256};
inline constexpr Topic<GimbalCommand> kGimbalCommand{"gimbal_command"};
inline constexpr Topic<SweepCommand> kSweepCommand{"sweep_command"};
inline constexpr Topic<SweepStatus> kSweepStatus{"sweep_status"};
// The front scan as a level laser would give it, with kNoWall for beams that show no wall.
inline constexpr Topic<LaserScan> kLevelScan{"level_scan", 64};
inline constexpr Topic<Elevation> kElevation{"elevation", 64};
inline constexpr Topic<TerrainMap> kTerrain{"terrain"};
inline constexpr Topic<Footing> kFooting{"footing"};
inline constexpr Topic<BlindSpots> kBlindSpots{"blind_spots"};
inline constexpr Topic<Volume> kVolume{"volume"};
inline constexpr Topic<PointCloud> kCloud{"cloud"};
}  // namespace topics

// The range of a beam that worked, but ended on the ground or ran off above the walls.
inline constexpr float kNoWall = 1e6F;

inline constexpr std::uint16_t kDepthFailed = 0;
inline constexpr std::uint16_t kDepthBeyondRange = 65535;
inline constexpr std::int16_t kUnknownHeight = -32768;
inline constexpr std::int16_t kNoCeiling = 32767;

// The bits of Footing::marks.
namespace footing {
inline constexpr std::uint8_t kBarrier = 1;
inline constexpr std::uint8_t kDrop = 2;
inline constexpr std::uint8_t kGroundUnseen = 4;
inline constexpr std::uint8_t kHeadroomUnseen = 8;
inline constexpr std::uint8_t kUneven = 16;
inline constexpr std::uint8_t kDark = 32;
}  // namespace footing

// Robbie's inaccessible grid.
constexpr bool IsInaccessible(GroundKind kind) { return kind >= GroundKind::step; }
constexpr bool IsDrivable(GroundKind kind) {
  return kind == GroundKind::level || kind == GroundKind::uneven;
}

inline GroundKind KindAt(const TerrainMap& terrain, Cell cell) {
  return terrain.frame.Contains(cell) ? terrain.kinds[terrain.frame.Index(cell)]
                                      : GroundKind::unknown;
}

inline std::optional<double> HeightAt(const TerrainMap& terrain, Cell cell) {
  if (!terrain.frame.Contains(cell)) return std::nullopt;
  const std::int16_t height_cm = terrain.heights_cm[terrain.frame.Index(cell)];
  return height_cm == kUnknownHeight ? std::nullopt : std::optional(0.01 * height_cm);
}

}  // namespace kelpie

// See soundness.hpp.
namespace kelpie::msg {
bool IsSound(const DepthImageT& image);
bool IsSound(const GimbalStateT& gimbal);
bool IsSound(const GimbalCommandT& command);
bool IsSound(const ElevationT& elevation);
bool IsSound(const TerrainMapT& terrain);
bool IsSound(const FootingT& footing);
bool IsSound(const PointCloudT& cloud);
}  // namespace kelpie::msg
