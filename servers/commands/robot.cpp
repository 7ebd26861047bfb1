#include "sensors/sim/world.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot_server.hpp"

namespace kelpie {
namespace {

struct RobotArguments {
  std::string arena{kDefaultArena};
  std::uint64_t seed = 1;
  std::filesystem::path out;
  ListenArguments listen;
  ConfigurationArguments configuration;
};

void RunRobot(const RobotArguments& arguments) {
  const Configuration configuration = arguments.configuration.Load();
  const auto world = std::make_shared<World>(OpenArena(arguments.arena, configuration.body),
                                             configuration.body, arguments.seed);
  CatchInterruptions();
  RobotServer robot(configuration, world, arguments.listen.Load(configuration.link),
                    {.folder = arguments.out, .arena = arguments.arena});
  AnnounceEndpoint(robot.server());
  WaitForInterruption();
  robot.Finish();
}

}  // namespace

void AddRobotCommand(Command program) {
  Command command =
      program.Subcommand("robot", "Run the robot server", "kelpie robot --arena house");
  const auto arguments = std::make_shared<RobotArguments>();
  command.Optional("--arena", arguments->arena, std::string(kArenaHelp));
  command.Optional("--seed", arguments->seed, "Decides the simulator's noise");
  command.Optional("--out", arguments->out, kMissionFolderHelp);
  arguments->listen.Declare(command);
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunRobot(*arguments); });
}

}  // namespace kelpie
