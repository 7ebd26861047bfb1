#pragma once

#include <optional>
#include <string>

#include "behaviors/mission/endurance.hpp"
#include "behaviors/mission/search.hpp"
#include "mapping/views/anchor.hpp"

namespace kelpie {

struct MissionOptions {
  EnduranceOptions endurance;
  SearchOptions search;

  void Declare(Options options) {
    endurance.Declare(options);
    search.Declare(options);
  }
};

// Carries out the operator's task by picking one goal after another: search, inspect, go to, return
// home. Every task ends with a stated reason.
class Mission {
 public:
  Mission(const MissionOptions& options, const DangerOptions& danger, const Body& body);

  // Carries on with the clock of an earlier run.
  void Restore(const MissionStatus& earlier, double now_s);

  void Step(const MissionCommand& command, const MissionInputs& inputs);

  const RouteCommand& route_command() const { return route_; }
  const MissionStatus& status() const { return status_; }

 private:
  // As a last resort the way home may cross unmapped ground, and gaps too narrow to turn in.
  enum class Care { usual, last_resort };

  void Begin(const MissionCommand& command, const MissionInputs& inputs);
  void GoOnSearching(const MissionInputs& inputs);
  void EndOrWait(const MissionInputs& inputs);
  void GoOnToGoal(const MissionInputs& inputs);
  void GoOnHome(const MissionInputs& inputs);
  void EndSearch(const MissionInputs& inputs, const std::string& reason);
  void HeadHome(double now_s, Care care);
  void Finish(Progress outcome, std::string reason);
  void Order(Phase phase, RouteCommand route);

  MissionOptions options_;
  DangerOptions danger_;
  Search search_;
  Endurance endurance_;
  RouteCommand route_;
  MissionStatus status_;
  std::optional<double> started_s_;
  Anchor goal_;
  double ordered_home_s_ = 0;
  int tries_to_get_home_ = 0;
  double nearest_to_home_m_ = INFINITY;  // Of the places where there was no route.
};

}  // namespace kelpie
