#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "servers/robot/configuration.hpp"
#include "servers/trial/score.hpp"

namespace kelpie {

struct TrialPlan {
  std::string name;
  std::shared_ptr<const Arena> arena;
  std::uint64_t seed = 1;
  std::filesystem::path folder;
  // Told the mission's status every simulated second; may be empty.
  std::function<void(const MissionStatus&)> on_progress;
};

// Runs one whole autonomous mission as fast as possible, and writes its files. It ends when the
// robot has finished or the arena's time is up.
Score RunTrial(const Configuration& configuration, const TrialPlan& plan);

}  // namespace kelpie
