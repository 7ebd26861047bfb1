#include <fmt/core.h>

#include "servers/commands/commands.hpp"
#include "servers/offline/moving_ai.hpp"

namespace kelpie {

void AddPlanCommand(Command program) {
  Command command = program.Subcommand(
      "plan", "Print the planner's path lengths on a Moving AI map, with no danger cost",
      "kelpie plan brc202d.map --scenarios brc202d.map.scen");
  struct PlanArguments {
    std::filesystem::path map;
    std::filesystem::path scenarios;
  };
  const auto arguments = std::make_shared<PlanArguments>();
  command.Required("MAP", arguments->map, "The map");
  command.Required("--scenarios", arguments->scenarios,
                   "Starts and goals; each gives one line, or inf");
  command.OnRun([arguments] {
    const MovingAiMap map = ReadMovingAiMap(arguments->map);
    for (const MovingAiScenario& scenario : ReadMovingAiScenarios(arguments->scenarios, map)) {
      fmt::print("{:.4f}\n", PathLength(map, scenario));
    }
  });
}

}  // namespace kelpie
