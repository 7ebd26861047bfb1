#include "mapping/terrain/terrain_layers.hpp"

#include "mapping/terrain/ground_kinds.hpp"
#include "mapping/terrain/internal/dark_space.hpp"

namespace kelpie {
namespace {

GridFrame FrameOf(const CellBox& box) {
  if (box.empty()) return {.resolution_m = kTerrainCellM};
  return {.origin = {box.low.x * kTerrainCellM, box.low.y * kTerrainCellM},
          .resolution_m = kTerrainCellM,
          .width = box.width(),
          .height = box.height()};
}

// A wall that was measured before it was mapped must not narrow the door beside it. One that the
// laser no longer vouches for is an edge like any other.
GroundKind KindForOthers(const TerrainMapper& mapper, Cell cell) {
  constexpr double kWallFootM = 0.15;
  const GroundCell& ground = mapper.heights().At(cell);
  if (ground.upright && mapper.IsOffTheFloor() && !mapper.IsByWall(cell)) return GroundKind::step;
  const bool is_low_bump = ground.height_m > 0 && ground.height_m < kWallFootM;
  return (IsInaccessible(ground.kind) || is_low_bump) && mapper.IsByWall(cell) ? GroundKind::wall
                                                                               : ground.kind;
}

CellBox ReliefAwayFromWalls(const TerrainMapper& mapper) {
  const CellBox& relief = mapper.heights().relief();
  CellBox box;
  for (int y = relief.low.y; y <= relief.high.y; ++y) {
    for (int x = relief.low.x; x <= relief.high.x; ++x) {
      if (box.Contains({x, y}) || !mapper.heights().At({x, y}).IsRelief()) continue;
      if (KindForOthers(mapper, {x, y}) != GroundKind::wall) box.Include(Cell{x, y});
    }
  }
  return box;
}

std::int16_t ToCentimetres(double length_m) {
  return static_cast<std::int16_t>(std::clamp(std::round(100 * length_m), -32767.0, 32767.0));
}

// For each of the bits in `bits`, keeps it in the cells whose four neighbours all have it too.
std::vector<std::uint8_t> Erode(const std::vector<std::uint8_t>& bits, int width) {
  std::vector<std::uint8_t> inner = bits;
  for (int i = width; i + width < std::ssize(bits); ++i) {
    inner[i] &= bits[i - 1] & bits[i + 1] & bits[i - width] & bits[i + width];
  }
  return inner;
}

// Ground at the foot of a wall need not be seen, for as long as the wall is there.
std::uint8_t UnseenMarks(const TerrainMapper& mapper, Cell cell) {
  const GroundCell& ground = mapper.heights().At(cell);
  if ((ground.ground_seen && ground.headroom_seen) || ground.upright || mapper.IsByWall(cell))
    return 0;
  return (ground.ground_seen ? 0 : footing::kGroundUnseen) |
         (ground.headroom_seen ? 0 : footing::kHeadroomUnseen);
}

// One cell of a Footing.
struct Foothold {
  std::uint8_t marks = 0;
  std::int8_t step_cm = 0;
};

Foothold FootholdAt(const TerrainMapper& mapper, const Body& body, Cell cell) {
  constexpr double kLeastStepM = 0.055;
  const GroundCell& ground = mapper.heights().At(cell);
  if (ground.kind <= GroundKind::level) return {};
  const GroundKind kind = KindForOthers(mapper, cell);
  if (kind == GroundKind::wall || ground.upright) {
    const bool is_solid = ground.upright || IsInaccessible(ground.kind);
    if (is_solid && mapper.IsOffTheFloor() && !mapper.IsByEcho(cell)) return {footing::kBarrier};
    return {};
  }
  // The edge leads down if its upper side is no higher than the robot could be there.
  const bool falls = kind != GroundKind::overhang &&
                     ground.top_m - ground.step_m / 2 < mapper.elevation_m() + body.climb_m / 4;
  Foothold foothold{footing::kUneven};
  if (IsInaccessible(kind)) foothold.marks = footing::kBarrier | (falls ? footing::kDrop : 0);
  if (ground.step_m > kLeastStepM) {
    foothold.step_cm =
        static_cast<std::int8_t>((falls ? -100 : 100) * std::min(1.0F, ground.step_m));
  }
  return foothold;
}

}  // namespace

TerrainMap DrawTerrain(const TerrainMapper& mapper) {
  const CellBox box = ReliefAwayFromWalls(mapper).Padded(kGroundReachCells);
  TerrainMap terrain{.frame = FrameOf(box)};
  for (int y = box.low.y; y <= box.high.y; ++y) {
    for (int x = box.low.x; x <= box.high.x; ++x) {
      const GroundCell& ground = mapper.heights().At({x, y});
      const GroundKind kind = KindForOthers(mapper, {x, y});
      const bool has_height = !std::isnan(ground.height_m) && kind != GroundKind::wall;
      terrain.kinds.push_back(kind);
      terrain.heights_cm.push_back(has_height ? ToCentimetres(ground.height_m) : kUnknownHeight);
      terrain.ceilings_cm.push_back(kind == GroundKind::wall ? kNoCeiling
                                                             : ToCentimetres(ground.ceiling.z));
    }
  }
  return terrain;
}

Footing DrawFooting(const TerrainMapper& mapper, const Body& body, double reach_m) {
  const Cell own = TerrainCellAt(mapper.robot().position());
  const CellBox box = CellBox{own, own}.Padded(static_cast<int>(reach_m / kTerrainCellM));
  Footing near{.stamp_s = mapper.stamp_s(), .frame = FrameOf(box)};
  near.marks.resize(box.size());
  near.steps_cm.resize(box.size());
  std::vector<std::uint8_t> unseen(box.size());
  for (int y = box.low.y, i = 0; y <= box.high.y; ++y) {
    for (int x = box.low.x; x <= box.high.x; ++x, ++i) {
      const Foothold foothold = FootholdAt(mapper, body, {x, y});
      near.marks[i] = foothold.marks | (IsDark(mapper.heights().At({x, y})) ? footing::kDark : 0);
      near.steps_cm[i] = foothold.step_cm;
      unseen[i] = UnseenMarks(mapper, {x, y});
    }
  }
  const std::vector<std::uint8_t> wide = Erode(unseen, box.width());
  const std::vector<std::uint8_t> deep = Erode(wide, box.width());
  for (std::size_t i = 0; i < wide.size(); ++i) near.marks[i] |= wide[i] & ~deep[i];
  return near;
}

}  // namespace kelpie
