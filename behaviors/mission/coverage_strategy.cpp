#include <algorithm>

#include "behaviors/mission/rooms.hpp"
#include "behaviors/mission/strategies.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

// What it costs to turn towards the way there, or towards the target where the robot stays put.
double TurnCostM(const Survey& survey, const Errand& errand) {
  constexpr double kMetresPerRadian = 0.6;
  constexpr double kAheadM = 0.8;
  const std::vector<Vec2> path = survey.field.Descend(survey.costs.frame().CellAt(errand.stand));
  const double length_m = LengthOf(path);
  const Vec2 aim = length_m < 0.3 ? errand.target.position : PointAlong(path, length_m - kAheadM);
  return kMetresPerRadian * std::abs(Bearing(Inverse(survey.inputs.robot) * aim));
}

}  // namespace

void CoverageSearchOptions::Declare(Options options) {
  options.Number("leave_room_m", leave_room_m, {0, 100},
                 "The detour worth making to finish a room");
  options.Number("gain_m", gain_m, {0, 20},
                 "The detour worth making for three times as much to see");
}

std::optional<Errand> ChooseByCoverage(const Survey& survey, const CoverageSearchOptions& options) {
  const MissionInputs& inputs = survey.inputs;
  const std::vector<Errand> errands = survey.PlanLooks(FindAllTargets(inputs, survey.area));
  if (errands.empty()) return std::nullopt;

  const Rooms rooms(survey.costs.map());
  const int own_room = rooms.At(inputs.robot.position());
  std::vector<std::pair<double, const Errand*>> ranked;
  for (const Errand& errand : errands) {
    const Vec2 before_target = errand.target.position + 0.2 * errand.target.normal;
    const bool leaves = own_room != Rooms::kNone && rooms.At(before_target) != own_room;
    double nearby_m = 0;
    for (const Errand& other : errands) {
      const Vec2 offset = other.stand - errand.stand;
      if (Dot(offset, offset) < 2.0) nearby_m += other.target.extent_m;
    }
    ranked.emplace_back(
        errand.travel_m + (leaves ? options.leave_room_m : 0) - options.gain_m * std::log(nearby_m),
        &errand);
  }

  constexpr std::size_t kShortlist = 24;
  std::ranges::stable_sort(ranked, {}, &std::pair<double, const Errand*>::first);
  ranked.resize(std::min(ranked.size(), kShortlist));
  for (auto& [cost_m, errand] : ranked) cost_m += TurnCostM(survey, *errand);
  return *std::ranges::min(ranked, {}, &std::pair<double, const Errand*>::first).second;
}

}  // namespace kelpie
