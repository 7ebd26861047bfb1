#include <fmt/core.h>

#include "servers/commands/commands.hpp"
#include "servers/replay/explain.hpp"

namespace kelpie {

void AddWhyCommand(Command program) {
  struct Arguments {
    std::filesystem::path dump;
    double at_s = 0;
  };
  Command command = program.Subcommand("why", "Say in words what the robot decided at some moment",
                                       "kelpie why mission.mcap --at 83.5");
  const auto arguments = std::make_shared<Arguments>();
  command.Required("DUMP", arguments->dump, kDumpHelp);
  command.Required("--at", arguments->at_s, "Seconds on the robot's clock");
  command.OnRun([arguments] {
    Dump dump(arguments->dump);
    fmt::print("{}", ExplainMoment(dump, arguments->at_s));
  });
}

}  // namespace kelpie
