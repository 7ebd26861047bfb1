#include "servers/trial/score.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "mapping/paths/cost_map.hpp"

namespace kelpie {
namespace {

struct Pairing {
  double error_m;
  const Victim* report;
  const WarmDisc* truth;
};

}  // namespace

Scorer::Scorer(const World& world) : world_(world) {
  constexpr double kRoomyRadiusM = 0.4;
  constexpr int kSampleEvery = 3;
  const Arena& arena = world.arena();
  Grid plan = arena.plan;
  std::ranges::replace(plan.cells, kUnknownCell, 100);
  const DangerOptions roomy{.allowed_min_m = kRoomyRadiusM + plan.frame.resolution_m / 2 - 1e-3};
  const CostMap costs(plan, Area::Of(plan.frame), {}, arena.start.position(), roomy);
  const CostField field = costs.FieldFrom(arena.start.position());
  for (int y = 0; y < costs.frame().height; y += kSampleEvery) {
    for (int x = 0; x < costs.frame().width; x += kSampleEvery) {
      if (field.Reaches({x, y}))
        floor_.push_back(Inverse(arena.start) * costs.frame().Centre({x, y}));
    }
  }
}

void Scorer::Observe(const Grid& map, double now_s) {
  const double mapped = FloorMapped(map);
  if (mapped >= 0.90 && !so_far_.time_to_90_percent_s) so_far_.time_to_90_percent_s = now_s;
  if (mapped >= 0.99 && !so_far_.time_to_99_percent_s) so_far_.time_to_99_percent_s = now_s;
}

double Scorer::FloorMapped(const Grid& map) const {
  const auto mapped = std::ranges::count_if(
      floor_, [&](Vec2 place) { return IsFree(ValueAt(map, map.frame.CellAt(place))); });
  return static_cast<double>(mapped) / std::max<double>(1, floor_.size());
}

Score Scorer::Conclude(const Grid& map, const Victims& victims,
                       const MissionStatus& mission) const {
  Score score = so_far_;
  MatchVictims(victims, score);
  const std::vector<StampedPose> path = world_.Path();
  for (std::size_t i = 1; i < path.size(); ++i) {
    score.path_m += Distance(path[i - 1].pose.position(), path[i].pose.position());
  }
  score.floor_mapped = FloorMapped(map);
  score.contacts = world_.contacts();
  score.mishaps = world_.mishaps();
  score.duration_s = path.back().stamp_s;
  score.from_start_m = Distance(path.back().pose.position(), path.front().pose.position());
  score.outcome = mission.reason;
  return score;
}

// Pairs reports with victims, the closest pair first.
void Scorer::MatchVictims(const Victims& victims, Score& score) const {
  constexpr double kMatchM = 0.5;
  const Arena& arena = world_.arena();
  std::vector<Pairing> pairs;
  for (const Victim& report : victims.victims) {
    if (report.state != VictimState::confirmed) continue;
    ++score.false_reports;
    for (const WarmDisc& truth : arena.victims) {
      const double error_m = Distance(arena.start * report.position.xy(), truth.patch.centre.xy());
      if (error_m <= kMatchM) pairs.push_back({error_m, &report, &truth});
    }
  }

  double error_sum_m = 0;
  double time_sum_s = 0;
  while (!pairs.empty()) {
    const Pairing closest = std::ranges::min(pairs, {}, &Pairing::error_m);
    ++score.found;
    --score.false_reports;
    error_sum_m += closest.error_m;
    time_sum_s += closest.report->decided_s;
    std::erase_if(pairs, [&](const Pairing& pair) {
      return pair.report == closest.report || pair.truth == closest.truth;
    });
  }
  score.victims = static_cast<int>(arena.victims.size());
  if (score.found > 0) score.mean_error_m = error_sum_m / score.found;
  if (score.victims > 0) {
    score.mean_time_to_victim_s =
        (time_sum_s + 60 * arena.minutes * (score.victims - score.found)) / score.victims;
  }
}

std::string ToJson(const Score& score) {
  const auto rounded = [](std::optional<double> value) {
    return value ? nlohmann::ordered_json(std::round(1000 * *value) / 1000) : nullptr;
  };
  return nlohmann::ordered_json{{"victims", score.victims},
                                {"found", score.found},
                                {"false_reports", score.false_reports},
                                {"mean_error_m", rounded(score.mean_error_m)},
                                {"mean_time_to_victim_s", rounded(score.mean_time_to_victim_s)},
                                {"floor_mapped", rounded(score.floor_mapped)},
                                {"time_to_90_percent_s", rounded(score.time_to_90_percent_s)},
                                {"time_to_99_percent_s", rounded(score.time_to_99_percent_s)},
                                {"contacts", score.contacts},
                                {"falls", score.mishaps.falls},
                                {"tip_overs", score.mishaps.tip_overs},
                                {"slips", score.mishaps.slips},
                                {"times_stuck", score.mishaps.times_stuck},
                                {"duration_s", rounded(score.duration_s)},
                                {"path_m", rounded(score.path_m)},
                                {"from_start_m", rounded(score.from_start_m)},
                                {"outcome", score.outcome}}
             .dump() +
         '\n';
}

}  // namespace kelpie
