#include "behaviors/obstacles/internal/victim_room.hpp"

#include <algorithm>

#include "behaviors/obstacles/internal/lane.hpp"
#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

// From the warm spot. Whoever shows in the laser's plane does not lie.
double LimbReachM(const Victim& victim, bool sits_up) {
  constexpr double kLyingBelowM = 0.35;
  constexpr double kStandingAboveM = 1.2;
  if (victim.position.z < kLyingBelowM && !sits_up) return 1.7;
  return victim.position.z < kStandingAboveM ? 1.0 : 0.3;
}

// Calls `visit(place)` for the points of a lattice that no mapped wall hides from the victim.
template <class Visit>
void ForFloorAround(const Victim& victim, const Grid& map, double reach_m, double spacing_m,
                    Visit visit) {
  constexpr double kInFrontM = 0.15;
  const GridFrame lattice{.resolution_m = spacing_m};
  const Vec2 front = victim.position.xy() + kInFrontM * Direction(victim.facing_rad);
  const int cells = static_cast<int>(reach_m / spacing_m) + 1;
  for (int y = -cells; y <= cells; ++y) {
    for (int x = -cells; x <= cells; ++x) {
      const Vec2 place = lattice.Centre(lattice.CellAt(victim.position.xy()) + Cell{x, y});
      if (Distance(place, victim.position.xy()) > reach_m) continue;
      bool is_hidden = false;
      TraceRay(map.frame, front, Direction(Bearing(place - front)), Distance(place, front),
               [&](Cell cell, double range_m) {
                 is_hidden = range_m > 0 && IsOccupied(ValueAt(map, cell));
                 return !is_hidden;
               });
      if (!is_hidden) visit(place);
    }
  }
}

// Whether the map shows something under the warm spot that stands proud of the wall on both sides.
bool ShowsBody(const Victim& victim, const Grid& map) {
  constexpr double kAsideM = 0.5;
  constexpr double kInFrontM = 0.3;
  constexpr double kBehindM = 0.7;
  constexpr double kProudM = 0.12;
  constexpr double kPlacedWithinM = 0.12;
  const Vec2 facing = Direction(victim.facing_rad);
  const auto depth_m = [&](double aside_m) -> std::optional<double> {
    const Vec2 from = victim.position.xy() + Rotate({kInFrontM, aside_m}, facing);
    const std::optional<WallHit> hit = CastToWall(map, from, -1 * facing, kInFrontM + kBehindM);
    return hit ? std::optional(hit->range_m) : std::nullopt;
  };
  double own_m = INFINITY;
  for (const double aside_m : {-kPlacedWithinM, 0.0, kPlacedWithinM}) {
    own_m = std::min(own_m, depth_m(aside_m).value_or(INFINITY));
  }
  const std::optional<double> left_m = depth_m(kAsideM);
  const std::optional<double> right_m = depth_m(-kAsideM);
  // The mean allows for a facing that is askew.
  const double beside_m =
      left_m && right_m ? (*left_m + *right_m) / 2 : left_m.value_or(right_m.value_or(INFINITY));
  return beside_m > own_m + kProudM;
}

// Whether the ground rises there more abruptly than a ramp does.
bool IsEdge(const TerrainMap& terrain, Cell cell) {
  constexpr double kThinnestLimbM = 0.06;
  const std::optional<double> height_m = HeightAt(terrain, cell);
  if (!height_m || KindAt(terrain, cell) != GroundKind::uneven) return false;
  return std::ranges::any_of(
      std::array<Cell, 4>{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}}, [&](Cell side) {
        return *height_m - HeightAt(terrain, cell + side).value_or(INFINITY) > kThinnestLimbM;
      });
}

std::vector<Vec2> EdgesAround(const Victim& victim, double reach_m,
                              const VictimRoomInputs& inputs) {
  constexpr double kRoomM = 0.08;  // The terrain's cells are coarse.
  const TerrainMap& terrain = *inputs.terrain;
  std::vector<Vec2> bodies;
  if (terrain.kinds.empty()) return bodies;
  ForFloorAround(victim, inputs.map, reach_m, terrain.frame.resolution_m, [&](Vec2 place) {
    if (!IsEdge(terrain, terrain.frame.CellAt(place))) return;
    for (const Vec2 corner : {Vec2{1, 1}, {1, -1}, {-1, -1}, {-1, 1}}) {
      bodies.push_back(place + kRoomM * corner);
    }
  });
  return bodies;
}

}  // namespace

VictimRoom VictimRooms::For(const Victims& victims, const VictimRoomInputs& inputs) {
  constexpr double kTouchedWithinM = 0.3;
  VictimRoom room;
  for (const Victim& victim : victims.victims) {
    if (victim.state == VictimState::rejected ||
        IsWithin(2 * kPersonRadiusM, inputs.walkways, victim.position.xy())) {
      continue;
    }
    const bool shows_body = ShowsBody(victim, inputs.map);
    const double reach_m = LimbReachM(victim, shows_body);
    if (inputs.terrain != nullptr) {
      AddBody(victim, EdgesAround(victim, reach_m, inputs), inputs, room);
      continue;
    }
    LimbRoom limbs{.victim_id = victim.id, .centre = victim.position.xy(), .radius_m = reach_m};
    ForFloorAround(victim, inputs.map, reach_m, kLimbRoomSpacingM,
                   [&](Vec2 place) { limbs.floor.push_back(place); });
    const bool was_touched = std::ranges::any_of(inputs.touches, [&](const Touch& touch) {
      return Distance(touch.position, limbs.centre) < limbs.radius_m + kTouchedWithinM;
    });
    if (was_touched || shows_body) AddBody(victim, limbs.floor, inputs, room);
    room.limb_rooms.push_back(std::move(limbs));
  }
  return room;
}

// The way that the robot came by stays open: wide against a guess, just passable against an edge.
void VictimRooms::AddBody(const Victim& victim, std::span<const Vec2> body,
                          const VictimRoomInputs& inputs, VictimRoom& room) {
  constexpr double kNearM = 2.5;
  if (body.empty()) return;
  const Vec2 centre = victim.position.xy();
  const auto emplaced = driven_.try_emplace(victim.id);
  std::vector<Vec2>& driven = emplaced.first->second;
  for (const Vec2 place : emplaced.second ? inputs.trail : std::span<const Vec2>{}) {
    if (Distance(place, centre) < kNearM) driven.push_back(place - centre);
  }
  const double lane_m =
      inputs.terrain != nullptr ? DrivenRadiusM(inputs.body) : LaneRadiusM(inputs.body);
  std::ranges::copy_if(body, std::back_inserter(room.bodies),
                       [&](Vec2 place) { return !IsWithin(lane_m, driven, place - centre); });
}

}  // namespace kelpie
