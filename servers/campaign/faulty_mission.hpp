#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "servers/campaign/faults.hpp"
#include "servers/campaign/saboteurs.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

struct FaultyMission {
  std::string arena;  // As for OpenArena().
  std::uint64_t seed = 1;
  double minutes = 3;
  Fault fault;
  Spell spell;
  double cut_off_s = INFINITY;  // Where only the start is wanted.
};

// The campaign's mission of this number. Consecutive numbers go through all faults in turn.
FaultyMission DrawFaultyMission(std::uint64_t number);

struct FaultOutcome {
  int contacts = 0;
  int falls = 0;  // Tip-overs too.
  bool ran_away = false;
  int victims_lost = 0;
  int false_victims = 0;
  std::optional<double> named_after_s;
  std::optional<double> stopped_after_s;  // Only for a fault that must stop the robot.
  double from_start_m = 0;
  std::string last_status;

  // What must never happen, and did.
  std::vector<std::string> Breaches() const;
};

// Loads the robot's configuration with these further "dotted.key=value".
using ConfigurationLoader = std::function<Configuration(const std::vector<std::string>&)>;

FaultOutcome RunFaultyMission(const FaultyMission& mission, const ConfigurationLoader& load);

}  // namespace kelpie
