#include "servers/hardware/probe.hpp"

#include <fmt/format.h>

#include "servers/cli/interruption.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

void AddProbeCommand(Command program) {
  Command command = program.Subcommand("probe", "Connect to one device and print one reading",
                                       "kelpie probe hokuyo /dev/ttyACM0");
  const auto request = std::make_shared<ProbeRequest>();
  command.Required("KIND", request->kind, fmt::format("One of {}", fmt::join(ProbeKinds(), ", ")));
  command.Suggest(ProbeKinds);
  command.Required("ADDRESS", request->address, "A path, HOST:PORT, or for ros2 a laser's topic");
  command.Optional("--set", request->assignments, "One of the device's options, as key=value");
  command.Optional("--wait", request->wait_s, "How many seconds to keep trying");
  command.OnRun([request] {
    CatchInterruptions();
    fmt::print("{}\n", Probe(*request));
  });
}

}  // namespace kelpie
