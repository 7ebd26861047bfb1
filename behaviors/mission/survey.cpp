#include "behaviors/mission/survey.hpp"

#include <algorithm>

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
      return is_retry ? Sightline{0, 0.5, 2.0, Radians(100)} : Sightline{0, 1.2, 3.5, Radians(100)};
    case Target::Kind::victim:
      return {0.4, is_retry ? 0.9 : 1.4, 2.3, Radians(60)};
    default:
      return is_retry ? Sightline{0.4, 1.1, 3.0, Radians(45)}
                      : Sightline{0.4, 1.6, 3.8, Radians(52)};
  }
}

}  // namespace

std::optional<Errand> Survey::PlanLook(const Target& target) const {
  constexpr int kRaysAside = 5;
  constexpr double kNewAngleM = 0.5;
  constexpr double kGrazeM =
      0.08;  // A view that passes an obstacle so closely may be lost on arrival.
  constexpr double kGrazeCostM = 2;
  constexpr double kCrampCostPerM = 40;
  const Attempts::Record* record = attempts.Find(target);
  const std::span<const Vec2> vain =
      record != nullptr ? record->looked_from : std::span<const Vec2>{};
  const Sightline line = SightlineFor(target, !vain.empty());

  Errand errand{.travel_m = INFINITY};
  double best_cost_m = INFINITY;
  for (int ray = -kRaysAside; ray <= kRaysAside; ++ray) {
    const double angle_rad = line.max_angle_rad * ray / kRaysAside;
    double graze_cost_m = 0;
    const auto consider = [&](Cell cell, double range_m) {
      if (!IsFree(ValueAt(costs.map(), cell)) && !costs.IsPassable(cell)) return false;
      const double clearance_m = costs.ClearanceM(cell);
      if (range_m > 0.3 && clearance_m < kGrazeM) graze_cost_m = kGrazeCostM;
      if (range_m < line.min_m || !field.Reaches(cell)) return true;
      const Vec2 stand = costs.frame().Centre(cell);
      if (std::ranges::any_of(vain, [&](Vec2 old) { return Distance(old, stand) < kNewAngleM; }))
        return true;

      const double cramp_m = costs.options().turning_m - clearance_m;
      if (cramp_m > 0.02 && target.kind == Target::Kind::surface)
        return true;  // Not worth a wedging.
      const double travel_m =
          field.CostM(cell) + graze_cost_m + kCrampCostPerM * std::max(0.0, cramp_m + 0.04);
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
    if (std::optional<Errand> errand = PlanLook(target)) errands.push_back(std::move(*errand));
  }
  return errands;
}

}  // namespace kelpie
