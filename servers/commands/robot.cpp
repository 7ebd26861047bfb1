#include "schemas/support/log.hpp"
#include "sensors/sim/world.hpp"
#include "servers/cli/internal/simulation_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/record/resumption.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot_server.hpp"

namespace kelpie {
namespace {

struct RobotArguments {
  std::string arena;
  std::uint64_t seed = 1;
  std::filesystem::path out;
  std::filesystem::path resume;
  ListenArguments listen;
  SimulationArguments configuration;
};

void ServeUntilInterrupted(RobotServer& robot) {
  for (const std::string& lack : robot.equipment().limitations) LogInfo("this robot has " + lack);
  AnnounceEndpoint(robot.server());
  WaitForInterruption();
  robot.Finish();
}

void ResumeRobot(const RobotArguments& arguments) {
  Resumption resumption(arguments.resume);
  Dump& dump = resumption.dump();
  const Configuration configuration =
      arguments.configuration.LoadOver(dump.Configuration(), dump.path());
  const RecordPlan plan = resumption.Plan(arguments.out, arguments.arena);
  const std::shared_ptr<World> world =
      resumption.OpenWorld(plan.arena, configuration.body, configuration.simulator);
  CatchInterruptions();
  RobotServer robot(configuration, world, arguments.listen.Load(configuration.link), plan,
                    &resumption);
  ServeUntilInterrupted(robot);
}

void RunRobot(RobotArguments arguments) {
  if (!arguments.resume.empty()) return ResumeRobot(arguments);
  const Configuration configuration = arguments.configuration.Load();
  if (arguments.arena.empty() && configuration.is_simulated) arguments.arena = kDefaultArena;
  const auto world =
      arguments.arena.empty()
          ? nullptr
          : std::make_shared<World>(OpenArena(arguments.arena, configuration.body),
                                    configuration.body, arguments.seed, configuration.simulator);
  CatchInterruptions();
  RobotServer robot(configuration, world, arguments.listen.Load(configuration.link),
                    {.folder = arguments.out, .arena = arguments.arena});
  ServeUntilInterrupted(robot);
}

}  // namespace

void AddRobotCommand(Command program) {
  Command command =
      program.Subcommand("robot", "Run the robot server", "kelpie robot --arena house");
  const auto arguments = std::make_shared<RobotArguments>();
  command.Optional("--arena", arguments->arena, std::string(kArenaHelp));
  command.Optional("--seed", arguments->seed, "Decides the simulator's noise");
  command.Optional("--out", arguments->out, kMissionFolderHelp);
  command.Optional("--resume", arguments->resume,
                   "Carry on with the mission in this folder, as after a crash");
  arguments->listen.Declare(command);
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunRobot(*arguments); });
}

}  // namespace kelpie
