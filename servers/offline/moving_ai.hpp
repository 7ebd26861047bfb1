#pragma once

// Nathan Sturtevant's Moving AI benchmarks, whose known optimal lengths check the planner.

#include <filesystem>
#include <vector>

#include "mapping/paths/cost_field.hpp"

namespace kelpie {

// Cells have a side of 1, and a border of one is added all round.
struct MovingAiMap {
  GridFrame frame;
  std::vector<Danger> danger;
};

struct MovingAiScenario {
  Cell start;
  Cell goal;
};

// Both throw InputError.
MovingAiMap ReadMovingAiMap(const std::filesystem::path& path);
std::vector<MovingAiScenario> ReadMovingAiScenarios(const std::filesystem::path& path,
                                                    const MovingAiMap& map);

// Infinity where there is no path.
double PathLength(const MovingAiMap& map, const MovingAiScenario& scenario);

}  // namespace kelpie
