#pragma once

#include <map>

#include "servers/campaign/internal/fault_watch.hpp"
#include "servers/trial/stepped_robot.hpp"

namespace kelpie {

// Follows a faulty mission step by step, and notes each breach as it happens.
class MissionWatch {
 public:
  static constexpr double kPeriodS = 0.02;  // That of `base_command`.

  MissionWatch(const FaultyMission& mission, const Configuration& configuration,
               SteppedRobot& robot);

  void Look();

  // Whether the faults are past and nothing more will happen.
  bool IsOver() const;

  // All but what the report is needed for.
  FaultOutcome Conclude();

 private:
  void NoteAccidents(const Truth& truth);
  void NoteVictims(const Truth& truth);

  SteppedRobot& robot_;
  std::vector<PlannedFault> faults_;
  double coast_s_;
  std::vector<FaultWatch> watches_;
  FaultOutcome outcome_;
  double last_driven_s_ = 0;
  // For each victim that was ever confirmed, how it was lost. Empty while it is confirmed.
  std::map<std::uint32_t, std::string> losses_;
};

}  // namespace kelpie
