#include "servers/hardware/probe.hpp"

#include <fmt/core.h>

#include "servers/cli/interruption.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

void AddProbeCommand(Command program) {
  Command command = program.Subcommand("probe", "Connect to one device and print one reading",
                                       "kelpie probe hokuyo /dev/ttyACM0");
  const auto request = std::make_shared<ProbeRequest>();
  command.Required(
      "KIND", request->kind,
      "hokuyo, rplidar, xsens, p2os, mhz19, tpa81, color_camera, thermal_camera or ros2");
  command.Required("ADDRESS", request->address, "A path, HOST:PORT, or for ros2 a laser's topic");
  command.Optional("--set", request->assignments, "One of the device's options, as key=value");
  command.Optional("--wait", request->wait_s, "How many seconds to keep trying");
  command.OnRun([request] {
    CatchInterruptions();
    fmt::print("{}\n", Probe(*request));
  });
}

}  // namespace kelpie
