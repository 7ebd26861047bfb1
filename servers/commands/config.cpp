#include <fmt/core.h>

#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

void AddConfigCommand(Command program) {
  Command command =
      program.Subcommand("config", "Print every option with its default, unit and meaning",
                         "kelpie config --set robot.name=rover1 > rover1.yaml");
  const auto arguments = std::make_shared<ConfigurationArguments>();
  arguments->Declare(command);
  command.OnRun([arguments] {
    fmt::print("# key: value  # Meaning [unit; range; default, where the value is another]\n{}\n{}",
               arguments->Load().yaml, CatalogueOfKinds());
  });
}

}  // namespace kelpie
