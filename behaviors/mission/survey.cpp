#include "behaviors/mission/survey.hpp"

#include <algorithm>

#include "mapping/terrain/terrain_rays.hpp"

namespace kelpie {
namespace {

// From how far, and how far from its normal, a target may be looked at.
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

// Weighs the places from which one target shows. All costs are in metres of travel.
class StandFinder {
 public:
  StandFinder(const Survey& survey, const Target& target, std::span<const Vec2> looked_from)
      : survey_(survey),
        target_(target),
        looked_from_(looked_from),
        line_(SightlineFor(target, /*is_retry=*/!looked_from.empty())) {}

  std::optional<Errand> Find() {
    constexpr int kRaysAside = 5;
    for (int ray = -kRaysAside; ray <= kRaysAside; ++ray) {
      WalkOutward(line_.max_angle_rad * ray / kRaysAside);
    }
    if (std::isinf(best_cost_m_)) return std::nullopt;
    return Errand{.target = target_, .stand = best_stand_, .travel_m = least_travel_m_};
  }

 private:
  // Follows one line of sight from the target, until something hides it.
  void WalkOutward(double angle_rad) {
    constexpr double kOwnWallM = 0.3;  // So near the target, its own wall is what the view passes.
    // A view that passes an obstacle so closely may be lost on arrival.
    constexpr double kGrazeM = 0.08;
    constexpr double kGrazeCostM = 2;
    // An opening is for the laser to look across, with room to spare, and the rest for the head.
    const bool is_opening = target_.kind == Target::Kind::opening;
    const double target_height_m = is_opening ? 0 : 0.3;
    const double eye_height_m = is_opening ? 0.27 : 0.55;

    const CostMap& costs = survey_.costs;
    const Vec2 direction = Rotate(target_.normal, Direction(angle_rad));
    Horizon horizon(survey_.inputs.hazards.terrain.get(), target_.position, direction,
                    target_height_m);
    double graze_cost_m = 0;
    const auto visit = [&](Cell cell, double range_m) {
      if (!IsFree(ValueAt(costs.map(), cell)) && !costs.IsPassable(cell)) return false;
      if (range_m > kOwnWallM && costs.ClearanceM(cell) < kGrazeM) graze_cost_m = kGrazeCostM;
      const Vec2 stand = costs.frame().Centre(cell);
      const bool shows = horizon.ShowsFrom(stand, range_m, eye_height_m);
      if (shows && range_m >= line_.min_m && survey_.field.Reaches(cell) && IsNewAngle(stand)) {
        Weigh(cell, range_m, angle_rad, graze_cost_m);
      }
      return true;
    };
    TraceRay(costs.frame(), target_.position, direction, line_.max_m, visit);
  }

  bool IsNewAngle(Vec2 stand) const {
    constexpr double kNewAngleM = 0.5;
    return std::ranges::none_of(looked_from_,
                                [&](Vec2 old) { return Distance(old, stand) < kNewAngleM; });
  }

  bool IsWorthPassingLimbs() const {
    constexpr double kLeadsOnM = 0.5;
    return target_.kind == Target::Kind::victim ||
           (target_.kind == Target::Kind::opening && target_.extent_m >= kLeadsOnM);
  }

  bool IsInLimbRoom(Vec2 stand) const {
    const Obstacles* unmapped = survey_.inputs.hazards.unmapped.get();
    const double turning_m = survey_.costs.options().turning_m;
    return unmapped != nullptr &&
           std::ranges::any_of(unmapped->limb_rooms, [&](const LimbRoom& room) {
             const auto is_swept = [&](Vec2 place) { return Distance(place, stand) < turning_m; };
             return Distance(room.centre, stand) < room.radius_m + turning_m &&
                    std::ranges::any_of(room.floor, is_swept);
           });
  }

  void Weigh(Cell cell, double range_m, double angle_rad, double graze_cost_m) {
    constexpr double kWedgingM = 0.02;  // No wall is worth being this much short of room to turn.
    constexpr double kSpareRoomM = 0.04;
    constexpr double kCrampCostPerM = 40;
    constexpr double kUnevenCostM = 3;  // A slope is a poor place to stop and turn.
    constexpr double kRangeCostPerM = 1.5;
    const CostMap& costs = survey_.costs;
    const double cramp_m = costs.options().turning_m - costs.ClearanceM(cell);
    if (cramp_m > kWedgingM && target_.kind == Target::Kind::surface) return;

    const Vec2 stand = costs.frame().Centre(cell);
    if (!IsWorthPassingLimbs() && IsInLimbRoom(stand)) return;
    const double travel_m = survey_.field.CostM(cell) + graze_cost_m +
                            (IsUneven(survey_.inputs, stand) ? kUnevenCostM : 0) +
                            kCrampCostPerM * std::max(0.0, cramp_m + kSpareRoomM);
    least_travel_m_ = std::min(least_travel_m_, travel_m);
    // The robot heads for a better view than the first, and so keeps its speed until it has seen.
    const double cost_m =
        travel_m + kRangeCostPerM * std::abs(range_m - line_.best_m) + std::abs(angle_rad);
    if (cost_m < best_cost_m_) {
      best_cost_m_ = cost_m;
      best_stand_ = stand;
    }
  }

  const Survey& survey_;
  const Target& target_;
  std::span<const Vec2> looked_from_;
  Sightline line_;
  double least_travel_m_ = INFINITY;
  double best_cost_m_ = INFINITY;
  Vec2 best_stand_;
};

}  // namespace

std::optional<Errand> Nearest(const std::vector<Errand>& errands) {
  if (errands.empty()) return std::nullopt;
  return *std::ranges::min_element(errands, {}, &Errand::travel_m);
}

std::optional<Errand> Survey::PlanLook(const Target& target) const {
  const Attempts::Record* record = attempts.Find(target);
  const std::span<const Vec2> looked_from =
      record != nullptr ? record->looked_from : std::span<const Vec2>{};
  return StandFinder(*this, target, looked_from).Find();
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
