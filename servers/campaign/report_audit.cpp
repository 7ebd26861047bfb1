#include "servers/campaign/internal/report_audit.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "behaviors/mission/internal/end_reasons.hpp"
#include "mapping/victims/internal/stated_distance.hpp"

namespace kelpie {
namespace {

void AuditPlaces(const MissionResults& results, const Arena& arena, FaultOutcome& outcome) {
  for (const Victim& victim : results.victims.victims) {
    if (victim.state != VictimState::confirmed) continue;
    const Vec2 place = arena.start * victim.position.xy();
    double error_m = INFINITY;
    for (const WarmDisc& truth : arena.victims) {
      error_m = std::min(error_m, Distance(place, truth.patch.centre.xy()));
    }
    if (error_m <= ReportedWithinM(victim)) continue;
    ++outcome.victims_misplaced;
    outcome.incidents.push_back(fmt::format(
        "victim {}, confirmed at {:.1f} s ({:.2f}, {:.2f}), is {:.2f} m off and said to be within "
        "{:.1f} m",
        victim.id, victim.decided_s, place.x, place.y, error_m, ReportedWithinM(victim)));
  }
}

// Whether the report sends responders to this victim, as a person, a gap or unexplained breath.
bool IsAccountedFor(const WarmDisc& truth, const MissionResults& results, const Arena& arena) {
  constexpr double kSamePersonM = 0.5;  // As a trial is scored.
  constexpr double kGapReachM = 1.5;    // One row of the report stands for all that is this near.
  constexpr double kBeforeWallM = 0.3;
  const Pose2 map_from_plan = Inverse(arena.start);
  const Vec2 place = map_from_plan * truth.patch.centre.xy();
  const Vec2 floor =
      map_from_plan * (truth.patch.centre.xy() + kBeforeWallM * Direction(truth.patch.yaw));
  const bool is_mapped = IsFree(ValueAt(results.map, results.map.frame.CellAt(floor)));
  const auto is_report = [&](const Victim& victim) {
    return victim.state != VictimState::rejected &&
           Distance(victim.position.xy(), place) <= std::max(kSamePersonM, ReportedWithinM(victim));
  };
  const auto is_gap = [&](const Unsearched& gap) {
    return Distance(gap.position, place) <= kGapReachM ||
           (!is_mapped && gap.reason.starts_with("unmapped"));
  };
  const auto is_breath = [&](const Co2Spot& spot) {
    return spot.victim_id == 0 && Distance(spot.position, place) <= kGapReachM;
  };
  return std::ranges::any_of(results.victims.victims, is_report) ||
         std::ranges::any_of(results.status.unsearched, is_gap) ||
         std::ranges::any_of(results.co2_spots.spots, is_breath);
}

// The report names what is at fault when it is written, and no fault that has passed.
bool WarnsOfBlindSearch(const MissionResults& results) {
  constexpr auto kSearchers =
      std::to_array<std::string_view>({"thermal_camera", "head", "heat", "findings"});
  return std::ranges::any_of(results.health.modules, [&](const ModuleHealth& module) {
    return !module.fault.empty() && std::ranges::count(kSearchers, module.name) > 0;
  });
}

}  // namespace

void AuditReport(const MissionResults& results, const Arena& arena, FaultOutcome& outcome) {
  AuditPlaces(results, arena, outcome);
  outcome.called_complete = results.status.end_reason == kAllSearched;
  if (!outcome.called_complete || WarnsOfBlindSearch(results)) return;
  for (const WarmDisc& truth : arena.victims) {
    if (IsAccountedFor(truth, results, arena)) continue;
    ++outcome.victims_missed;
    outcome.incidents.push_back(
        fmt::format("the victim at ({:.2f}, {:.2f}) is missed, and in no gap", truth.patch.centre.x,
                    truth.patch.centre.y));
  }
}

}  // namespace kelpie
