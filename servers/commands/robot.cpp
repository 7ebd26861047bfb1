#include "servers/robot/robot.hpp"

#include "buffers/modules/threaded_runner.hpp"
#include "sensors/sim/world.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/record/mission_record.hpp"
#include "servers/robot/arenas.hpp"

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
  const SteadyClock clock;
  Robot robot(configuration, clock, world);
  const BufferServer server(robot.store(), arguments.listen.Load(configuration.link));
  MissionRecord record(robot.modules(), configuration, world,
                       {.folder = arguments.out, .arena = arguments.arena});
  {
    const ThreadedRunner runner(robot.modules());
    AnnounceEndpoint(server);
    WaitForInterruption();
  }
  record.Finish();
}

}  // namespace

void AddRobotCommand(Command program) {
  Command command =
      program.Subcommand("robot", "Run the robot server", "kelpie robot --arena house");
  const auto arguments = std::make_shared<RobotArguments>();
  command.Optional("--arena", arguments->arena, std::string(kArenaHelp));
  command.Optional("--seed", arguments->seed, "Decides the simulator's noise");
  command.Optional(
      "--out", arguments->out,
      "The folder for the dump and the mission's files; by default a new one in missions/");
  arguments->listen.Declare(command);
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunRobot(*arguments); });
}

}  // namespace kelpie
