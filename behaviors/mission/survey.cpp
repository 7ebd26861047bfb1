#include "behaviors/mission/survey.hpp"

#include <algorithm>

#include "mapping/terrain/terrain_rays.hpp"

namespace kelpie {
namespace {

// All costs here are in metres of travel.
struct Sightline {
  double min_m;
  double best_m;
  double max_m;
  double max_angle_rad;
};

Sightline SightlineFor(const Target& target, bool is_retry) {
  switch (target.kind) {
    case Target::Kind::opening:
      return is_retry ? Sightline{0, 0.5, 2.0, Radians(100)} : Sightline{0, 0.3, 3.5, Radians(100)};
    case Target::Kind::rubble:
      return {0.6, is_retry ? 0.9 : 1.4, 2.3, Radians(55)};
    case Target::Kind::victim:
      return {0.4, is_retry ? 0.9 : 1.4, 2.3, Radians(60)};
    default:
      return is_retry ? Sightline{0.4, 1.1, 3.0, Radians(45)}
                      : Sightline{0.4, 1.6, 3.8, Radians(52)};
  }
}

bool IsUneven(const MissionInputs& inputs, Vec2 place) {
  const TerrainMap* terrain = inputs.hazards.terrain.get();
  return terrain != nullptr && KindAt(*terrain, terrain->frame.CellAt(place)) == GroundKind::uneven;
}

}  // namespace

std::optional<Errand> Nearest(const std::vector<Errand>& errands) {
  if (errands.empty()) return std::nullopt;
  return *std::ranges::min_element(errands, {}, &Errand::travel_m);
}

std::optional<Errand> Survey::PlanLook(const Target& target) const {
  constexpr int kRaysAside = 5;
  constexpr double kNewAngleM = 0.5;
  constexpr double kGrazeM =
      0.08;  // A view that passes an obstacle so closely may be lost on arrival.
  constexpr double kGrazeCostM = 2;
  constexpr double kCrampCostPerM = 40;
  constexpr double kUnevenCostM = 3;  // A slope is a poor place to stop and turn.
  const Attempts::Record* record = attempts.Find(target);
  const std::span<const Vec2> vain =
      record != nullptr ? record->looked_from : std::span<const Vec2>{};
  const Sightline line = SightlineFor(target, !vain.empty());

  Errand errand{.travel_m = INFINITY};
  double best_cost_m = INFINITY;
  for (int ray = -kRaysAside; ray <= kRaysAside; ++ray) {
    const double angle_rad = line.max_angle_rad * ray / kRaysAside;
    double graze_cost_m = 0;
    // An opening is for the laser to look across, with room to spare, and the rest for the head.
    const bool is_opening = target.kind == Target::Kind::opening;
    Horizon horizon(inputs.hazards.terrain.get(), target.position,
                    Rotate(target.normal, Direction(angle_rad)), is_opening ? 0 : 0.3);
    const auto consider = [&](Cell cell, double range_m) {
      if (!IsFree(ValueAt(costs.map(), cell)) && !costs.IsPassable(cell)) return false;
      const double clearance_m = costs.ClearanceM(cell);
      if (range_m > 0.3 && clearance_m < kGrazeM) graze_cost_m = kGrazeCostM;
      const Vec2 stand = costs.frame().Centre(cell);
      const bool shows = horizon.ShowsFrom(stand, range_m, is_opening ? 0.27 : 0.55);
      if (range_m < line.min_m || !field.Reaches(cell) || !shows) return true;
      if (std::ranges::any_of(vain, [&](Vec2 old) { return Distance(old, stand) < kNewAngleM; }))
        return true;

      const double cramp_m = costs.options().turning_m - clearance_m;
      if (cramp_m > 0.02 && target.kind == Target::Kind::surface)
        return true;  // Not worth a wedging.
      const double travel_m = field.CostM(cell) + graze_cost_m +
                              (IsUneven(inputs, stand) ? kUnevenCostM : 0) +
                              kCrampCostPerM * std::max(0.0, cramp_m + 0.04);
      errand.travel_m = std::min(errand.travel_m, travel_m);
      // The robot heads for a better view than the first, and so keeps its speed until it has seen.
      const double cost_m = travel_m + 1.5 * std::abs(range_m - line.best_m) + std::abs(angle_rad);
      if (cost_m < best_cost_m) {
        best_cost_m = cost_m;
        errand.stand = stand;
      }
      return true;
    };
    TraceRay(costs.frame(), target.position, Rotate(target.normal, Direction(angle_rad)),
             line.max_m, consider);
  }
  if (std::isinf(best_cost_m)) return std::nullopt;
  errand.target = target;
  return errand;
}

std::vector<Errand> Survey::PlanLooks(std::span<const Target> targets) const {
  std::vector<Errand> errands;
  for (const Target& target : targets) {
    if (!attempts.IsDue(target, inputs.now_s)) continue;
    if (target.IsForCamera() && !inputs.SeesPeople()) continue;
    if (std::optional<Errand> errand = PlanLook(target)) errands.push_back(std::move(*errand));
  }
  return errands;
}

}  // namespace kelpie
