#include "servers/station/station.hpp"

#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/cli/run_station.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {
namespace {

struct StationArguments {
  ConnectArguments connect;
  std::string http{kDefaultWebAddress};
  std::string name;
  bool watch = false;
  ConfigurationArguments configuration;
};

void RunStationCommand(const StationArguments& arguments) {
  StationOptions options{.robots = arguments.connect.LoadAll("station"),
                         .address = WebAddress::Parse(arguments.http),
                         .joystick = arguments.configuration.Load().joystick,
                         .takes_control = !arguments.watch};
  for (ClientOptions& robot : options.robots) {
    if (!arguments.name.empty()) robot.name = arguments.name;
  }
  CatchInterruptions();
  Station station(options);
  RunStation(station);
}

}  // namespace

void AddStationCommand(Command program) {
  Command command = program.Subcommand("station", "Run the operator station for one robot or more",
                                       "kelpie station --connect tcp://127.0.0.1:7550");
  const auto arguments = std::make_shared<StationArguments>();
  arguments->connect.Declare(command);
  command.Optional("--http", arguments->http, std::string(kWebAddressHelp));
  command.Optional("--name", arguments->name, "What other operators see this station as");
  command.Flag("--watch", arguments->watch, "Take no control until asked to on the page");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunStationCommand(*arguments); });
}

}  // namespace kelpie
