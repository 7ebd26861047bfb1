#pragma once

#include <optional>
#include <string>
#include <vector>

#include "behaviors/mission/strategies.hpp"

namespace kelpie {

struct SearchOptions {
  enum class Strategy { coverage, frontier, trail, roam };

  Strategy strategy = Strategy::coverage;
  CoverageSearchOptions coverage;
  double look_s = 1.8;  // For the head to turn, and for map and coverage to show what it saw.
  double patience_s = 25;

  void Declare(Options options);
};

// Runs one errand after another until nothing is left to look at. A possible victim comes first.
class Search {
 public:
  Search(const SearchOptions& options, const DangerOptions& danger)
      : options_(options), danger_(danger) {}

  // `travel` is how the route level stands with the present errand. Returns whether the errand is
  // now another, or none.
  bool Step(const MissionInputs& inputs, Progress travel);

  // The robot has been doing something else: choose afresh.
  void Interrupt() { errand_.reset(); }

  // Nothing while it waits for a blocked way to clear, and once it is complete.
  const std::optional<Errand>& errand() const { return errand_; }
  bool is_complete() const { return is_complete_; }
  // Whether it has only just run out of errands, and waits for the maps to catch up.
  bool is_settling() const { return is_settling_; }

  // Whether a possible victim has come up since the last call or step.
  bool HasNewLead(const MissionInputs& inputs);

  std::vector<Unsearched> LeftOut(const MissionInputs& inputs,
                                  const std::string& reason_if_reachable) const;

  // Why a search that has run out of errands has not covered all within reach, if so.
  std::optional<std::string> WhyIncomplete(const MissionInputs& inputs) const;

 private:
  bool IsOver(const MissionInputs& inputs, Progress travel);
  void NoteVainLook(const MissionInputs& inputs);
  std::optional<Errand> Choose(const MissionInputs& inputs);
  std::optional<Errand> ChooseIn(const Survey& survey) const;
  std::optional<Errand> ChooseBlockage(const Survey& survey);

  SearchOptions options_;
  DangerOptions danger_;
  Attempts attempts_;
  std::vector<Vec2> trail_;
  std::vector<Vec2> crowded_;  // Blocked ways at which people walked.
  std::optional<Errand> errand_;
  double deadline_s_ = 0;
  std::optional<double> arrived_s_;
  std::uint32_t last_lead_id_ = 0;
  std::optional<double> stepped_s_;
  bool only_leftovers_remain_ = false;
  double busy_s_ = -INFINITY;
  bool is_settling_ = false;
  bool is_complete_ = false;
};

}  // namespace kelpie
