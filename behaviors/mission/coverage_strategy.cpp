#include <algorithm>

#include "behaviors/mission/rooms.hpp"
#include "behaviors/mission/strategies.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

// What it costs to turn towards the way there, or towards the target where the robot stays put.
double TurnCostM(const Survey& survey, const Errand& errand) {
  constexpr double kMetresPerRadian = 1.2;
  constexpr double kAheadM = 0.8;
  const std::vector<Vec2> path = survey.field.Descend(survey.costs.frame().CellAt(errand.stand));
  const double length_m = LengthOf(path);
  const Vec2 aim = length_m < 0.3 ? errand.target.position : PointAlong(path, length_m - kAheadM);
  return kMetresPerRadian * std::abs(Bearing(Inverse(survey.inputs.robot) * aim));
}

// Tells the way into another room from the shadow of a cupboard.
double UnknownBehindM2(const Grid& map, const Target& target) {
  constexpr int kRaysAside = 4;
  constexpr double kRayStepRad = Radians(18);
  constexpr double kDeepestM = 4;
  constexpr double kRaggedEdgeM = 0.25;
  if (target.kind != Target::Kind::opening) return 0;
  double area_m2 = 0;
  for (int ray = -kRaysAside; ray <= kRaysAside; ++ray) {
    double depth_m = 0;
    const Vec2 direction = Rotate(-1 * target.normal, Direction(ray * kRayStepRad));
    TraceRay(map.frame, target.position, direction, kDeepestM, [&](Cell cell, double range_m) {
      const std::uint8_t value = ValueAt(map, cell);
      if (IsOccupied(value) || (IsFree(value) && range_m > kRaggedEdgeM)) return false;
      depth_m = range_m;
      return true;
    });
    area_m2 += kRayStepRad / 2 * depth_m * depth_m;
  }
  return area_m2;
}

// The extent of all that is to be looked at from about this place.
double ExtentSeenFromM(Vec2 stand, std::span<const Errand> errands) {
  constexpr double kSameStandM = 1.4;
  double extent_m = 0;
  for (const Errand& errand : errands) {
    const Vec2 offset = errand.stand - stand;
    if (Dot(offset, offset) < kSameStandM * kSameStandM) extent_m += errand.target.extent_m;
  }
  return extent_m;
}

// A smaller room is a side room, and the best time for that is when the robot passes its door.
bool LeavesRoom(const Rooms& rooms, Vec2 robot, const Target& target) {
  const int own = rooms.At(robot);
  const int other = rooms.At(target.position + 0.2 * target.normal);
  return own != Rooms::kNone && other != own &&
         (other == Rooms::kNone || rooms.AreaM2(other) > rooms.AreaM2(own));
}

}  // namespace

void CoverageSearchOptions::Declare(Options options) {
  options.Number("leave_room_m", leave_room_m, {0, 100},
                 "The detour worth making to finish a room");
  options.Number("gain_m", gain_m, {0, 20},
                 "The detour worth making for three times as much to see");
  options.Number("least_yield", least_yield, {0, 100},
                 "A nook with less unseen wall for each metre driven is left until last");
}

std::optional<Errand> ChooseByCoverage(const Survey& survey, const CoverageSearchOptions& options) {
  constexpr double kWallPerFloorM2 = 0.7;  // Metres of wall, in a furnished building.
  constexpr double kNewRoomM2 = 6;
  constexpr double kLastOfAllM = 1e6;
  const MissionInputs& inputs = survey.inputs;
  std::vector<Errand> errands = survey.PlanLooks(FindAllTargets(inputs, survey.area));
  if (errands.empty()) return std::nullopt;

  const Rooms rooms(survey.costs.map());
  using Ranked = std::pair<double, const Errand*>;
  std::vector<Ranked> ranked;
  for (Errand& errand : errands) {
    const double behind_m2 = UnknownBehindM2(inputs.map, errand.target);
    const double wall_m = ExtentSeenFromM(errand.stand, errands) + kWallPerFloorM2 * behind_m2;
    // All the way to the stand: what shows from nearer, the head sees without an errand.
    double cost_m =
        std::max(errand.travel_m, survey.field.CostM(survey.costs.frame().CellAt(errand.stand)));
    errand.is_leftover = behind_m2 < kNewRoomM2 && wall_m < options.least_yield * cost_m;
    if (errand.is_leftover) cost_m += kLastOfAllM;
    if (LeavesRoom(rooms, inputs.robot.position(), errand.target)) cost_m += options.leave_room_m;
    ranked.emplace_back(cost_m - options.gain_m * std::log(wall_m), &errand);
  }

  constexpr std::size_t kShortlist = 24;
  std::ranges::stable_sort(ranked, {}, &Ranked::first);
  ranked.resize(std::min(ranked.size(), kShortlist));
  for (auto& [cost_m, errand] : ranked) cost_m += TurnCostM(survey, *errand);
  return *std::ranges::min(ranked, {}, &Ranked::first).second;
}

}  // namespace kelpie
