#pragma once

#include <optional>
#include <string>
#include <vector>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A trial held against the truth.
struct Score {
  int victims = 0;
  int found = 0;
  int false_reports = 0;
  std::optional<double> mean_error_m;
  std::optional<double> mean_time_to_victim_s;  // A miss counts as the time limit.
  double floor_mapped = 0;
  std::optional<double> time_to_90_percent_s;
  std::optional<double> time_to_99_percent_s;
  int contacts = 0;
  Mishaps mishaps;
  double duration_s = 0;
  double path_m = 0;
  double from_start_m = 0;
  std::string outcome;
};

// Watches a trial's map grow, and scores the trial at its end. It compares frames as they stand,
// with no alignment, so it is a little stricter than a judge who may turn the map.
class Scorer {
 public:
  explicit Scorer(const World& world);

  void Observe(const Grid& map, double now_s);
  Score Conclude(const Grid& map, const Victims& victims, const MissionStatus& mission) const;

 private:
  double FloorMapped(const Grid& map) const;
  void MatchVictims(const Victims& victims, Score& score) const;

  const World& world_;
  std::vector<Vec2> floor_;  // A sample of where the robot has room to turn, in the map frame.
  Score so_far_;
};

std::string ToJson(const Score& score);

}  // namespace kelpie
