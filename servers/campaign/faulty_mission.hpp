#pragma once

#include <cmath>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "servers/campaign/faults.hpp"
#include "servers/campaign/saboteurs.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

struct PlannedFault {
  Fault fault;
  Spell spell;
};

struct FaultyMission {
  std::string arena;  // As for OpenArena().
  std::uint64_t seed = 1;
  double minutes = 3;
  Fault fault;
  Spell spell;
  double cut_off_s = INFINITY;         // Where only the start is wanted.
  std::optional<PlannedFault> second;  // Of another part.
  std::string physics;                 // As `simulator.physics`. Empty leaves that as it is.
  std::filesystem::path folder;        // For its dump and its files. Empty keeps none.

  std::vector<PlannedFault> Faults() const;
};

// The campaign's mission of this number. Consecutive numbers go through all faults in turn, and
// every fourth is rigid.
FaultyMission DrawFaultyMission(std::uint64_t number);

// What the robot did about one fault. Times count from its start.
struct FaultResponse {
  bool had_to_be_named = true;  // False where it had no chance to show.
  std::optional<double> named_after_s;
  // Only for a fault that must stop the robot:
  std::optional<double> zero_command_after_s;
  std::optional<double> stopped_after_s;
};

struct FaultOutcome {
  int contacts = 0;
  int falls = 0;  // Tip-overs too.
  bool ran_away = false;
  int victims_lost = 0;
  int false_victims = 0;
  std::optional<double> named_after_s;    // These two are of the first fault.
  std::optional<double> stopped_after_s;  // Only for a fault that must stop the robot.
  double from_start_m = 0;
  std::string last_status;
  std::vector<FaultResponse> responses;  // One for each of the mission's faults.
  int victims_misplaced = 0;             // Further from the truth than the report states.
  bool called_complete = false;
  int victims_missed = 0;  // By a search that was called complete, and in no stated gap.
  std::vector<std::string> incidents;  // When and where each breach was, in words.

  // What must never happen, and did.
  std::vector<std::string> Breaches() const;
};

// Loads the robot's configuration with these further "dotted.key=value".
using ConfigurationLoader = std::function<Configuration(const std::vector<std::string>&)>;

// The ConfigurationLoader of etc/robots/imperfect.yaml.
Configuration LoadImperfectRobot(const std::vector<std::string>& assignments);

FaultOutcome RunFaultyMission(const FaultyMission& mission, const ConfigurationLoader& load);

}  // namespace kelpie
