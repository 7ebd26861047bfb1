#include "behaviors/mission/loose_ends.hpp"

#include <algorithm>

namespace kelpie {
namespace {

// The field of a robot that could squeeze through gaps and, at great cost, through walls.
std::vector<Danger> SqueezingDanger(const CostMap& costs) {
  std::vector<Danger> danger(costs.danger().size());
  for (std::size_t i = 0; i < danger.size(); ++i) {
    const std::uint8_t cell = costs.map().cells[i];
    if (costs.danger()[i] != kImpassable) continue;
    danger[i] = IsFree(cell) ? 3 * kStraightCost : IsOccupied(cell) ? kImpassable - 1 : kImpassable;
  }
  return danger;
}

}  // namespace

std::vector<Errand> FindBlockages(const Survey& survey) {
  constexpr double kSameBlockageM = 1;
  constexpr double kWorthGoingBackM = 1.5;
  constexpr int kStandBackCells = 6;
  const GridFrame& frame = survey.costs.frame();
  const std::vector<Danger> danger = SqueezingDanger(survey.costs);
  const std::vector<Cell> robot{frame.CellAt(survey.inputs.robot.position())};
  const CostField squeezing(frame, danger, robot);

  std::vector<Errand> blockages;
  for (const Target& target : FindAllTargets(survey.inputs, survey.area)) {
    if (survey.attempts.IsGivenUp(target) || survey.PlanLook(target)) continue;
    const std::vector<Vec2> path = squeezing.Descend(frame.CellAt(target.position));
    const auto edge = std::ranges::find_if(
        path, [&](Vec2 place) { return survey.field.Reaches(frame.CellAt(place)); });
    if (edge == path.end()) continue;
    auto known = std::ranges::find_if(blockages, [&](const Errand& blockage) {
      return Distance(blockage.stand, *edge) < kSameBlockageM;
    });
    if (known == blockages.end()) {
      const Vec2 beyond =
          *(edge - std::min<std::ptrdiff_t>(2 * kStandBackCells, edge - path.begin()));
      const std::vector<Vec2> way = survey.field.Descend(frame.CellAt(*edge));
      const Vec2 stand = way[std::min<std::size_t>(kStandBackCells, way.size() - 1)];
      known = blockages.insert(known, {{.kind = Target::Kind::blockage, .position = beyond},
                                       stand,
                                       survey.field.CostM(frame.CellAt(stand))});
    }
    known->target.extent_m += target.extent_m;
  }
  std::erase_if(blockages,
                [](const Errand& blockage) { return blockage.target.extent_m < kWorthGoingBackM; });
  return blockages;
}

std::vector<Unsearched> ListUnsearched(const Survey& survey,
                                       const std::string& reason_if_reachable) {
  constexpr double kSamePlaceM = 1.5;
  constexpr std::size_t kMaxPlaces = 200;
  std::vector<Unsearched> places;
  for (const Target& target : FindAllTargets(survey.inputs, survey.area)) {
    const Attempts::Record* record = survey.attempts.Find(target);
    std::string reason = target.kind == Target::Kind::opening  ? "unmapped space: "
                         : target.kind == Target::Kind::rubble ? "unseen rubble: "
                                                               : "unseen wall: ";
    if (record != nullptr && record->looked_in_vain > 0) {
      reason += "hidden from where the robot could stand";
    } else if (survey.attempts.IsGivenUp(target) || !survey.PlanLook(target)) {
      reason += "the robot could not get there";
    } else {
      reason += reason_if_reachable;
    }
    auto place = std::ranges::find_if(places, [&](const Unsearched& known) {
      return known.reason == reason && Distance(known.position, target.position) < kSamePlaceM;
    });
    if (place == places.end())
      place = places.insert(place, {.position = target.position, .reason = reason});
    place->extent_m += target.extent_m;
  }
  std::ranges::stable_sort(places, std::greater{}, &Unsearched::extent_m);
  places.resize(std::min(places.size(), kMaxPlaces));
  return places;
}

}  // namespace kelpie
