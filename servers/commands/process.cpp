#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/robot/side_process.hpp"

namespace kelpie {

void AddProcessCommand(Command program) {
  struct Arguments {
    std::string name;
    ConnectArguments connect;
    ConfigurationArguments configuration;
  };
  Command command = program.Subcommand(
      "process", "Run the parts that a robot moves to another process; give both the same options",
      "kelpie process mapping --set mappers.main.process=mapping");
  const auto arguments = std::make_shared<Arguments>();
  command.Required("NAME", arguments->name, "As the parts' option `process` has it");
  arguments->connect.Declare(command);
  arguments->configuration.Declare(command);
  command.OnRun([arguments] {
    CatchInterruptions();
    RunSideProcess(arguments->configuration.Load(), arguments->name,
                   arguments->connect.LoadOne("kelpie process"), Interrupted);
  });
}

}  // namespace kelpie
