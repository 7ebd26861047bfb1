#include "schemas/support/input_error.hpp"
#include "sensors/sim/world.hpp"
#include "servers/cli/internal/simulation_arguments.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/cli/run_station.hpp"
#include "servers/commands/commands.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot_server.hpp"

namespace kelpie {
namespace {

struct DemoArguments {
  std::string arena{kDefaultArena};
  std::uint64_t seed = 1;
  std::filesystem::path out;
  ListenArguments listen;
  std::string http{kDefaultWebAddress};
  SimulationArguments configuration;
};

// A demo must start even where a robot or another demo has the usual ports.
bool IsPortFree(const std::string& address) {
  try {
    const WebServer probe(WebAddress::Parse(address), {});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void RunDemo(DemoArguments arguments) {
  const std::string usual_robot(kDefaultEndpoint.substr(std::string_view("tcp://").size()));
  if (arguments.listen.endpoint == kDefaultEndpoint && !IsPortFree(usual_robot)) {
    arguments.listen.endpoint = "tcp://127.0.0.1:*";
  }
  if (arguments.http == kDefaultWebAddress && !IsPortFree(arguments.http))
    arguments.http = "127.0.0.1:0";
  const WebAddress address = WebAddress::Parse(arguments.http);
  const Configuration configuration = arguments.configuration.Load();
  if (!configuration.link.key_file.empty()) {
    throw InputError("link.key_file",
                     "a demo has no keys; run `kelpie robot` and `kelpie station`");
  }
  const auto world =
      std::make_shared<World>(OpenArena(arguments.arena, configuration.body), configuration.body,
                              arguments.seed, configuration.simulator);
  CatchInterruptions();
  RobotServer robot(configuration, world, arguments.listen.Load(configuration.link),
                    {.folder = arguments.out, .arena = arguments.arena});
  Station station({.robots = {{.endpoint = robot.server().endpoint(),
                               .name = "the demo's station",
                               .insecure = arguments.listen.insecure}},
                   .address = address,
                   .joystick = configuration.joystick});
  robot.store().Write(topics::kOperatorCommand, {.serial = 1, .order = Order::autonomy_on});
  AnnounceEndpoint(robot.server());
  RunStation(station);
  robot.Finish();
}

}  // namespace

void AddDemoCommand(Command program) {
  Command command = program.Subcommand(
      "demo", "Watch a simulated robot search a building, from the station", "kelpie demo");
  const auto arguments = std::make_shared<DemoArguments>();
  command.Optional("--arena", arguments->arena, std::string(kArenaHelp));
  command.Optional("--seed", arguments->seed, "Decides the simulator's noise");
  command.Optional("--out", arguments->out, kMissionFolderHelp);
  arguments->listen.Declare(command);
  command.Optional("--http", arguments->http, std::string(kWebAddressHelp));
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunDemo(*arguments); });
}

}  // namespace kelpie
