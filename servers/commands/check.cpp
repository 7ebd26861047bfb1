#include <array>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "sensors/sim/world.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/commands/commands.hpp"
#include "servers/hardware/verdict.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot.hpp"

namespace kelpie {
namespace {

struct CheckArguments {
  ConfigurationArguments configuration;
  std::string process;
  double wait_s = 8;
};

// Long enough to measure a rate, and for a ROS 2 base to be found deaf.
bool IsMeasured(const DeviceObservation& device, double now_s) {
  constexpr double kWatchS = 2.5;
  return device.report.up && device.count >= 2 && now_s - device.first_s >= kWatchS;
}

// Returns how many failed.
int PrintVerdicts(const Workbench& bench, const Body& body) {
  constexpr std::array kGrades{"ok", "warning", "FAILED"};
  int failures = 0;
  for (const DeviceObservation& device : bench.observations()) {
    const DeviceVerdict verdict = Judge(device, body);
    failures += verdict.grade == DeviceVerdict::Grade::failed ? 1 : 0;
    fmt::print("{}: {}\n", device.name, kGrades[static_cast<int>(verdict.grade)]);
    for (const std::string& finding : verdict.findings) fmt::print("    {}\n", finding);
    for (const std::string& advice : verdict.advice) fmt::print("  > {}\n", advice);
  }
  return failures;
}

void RunCheck(const CheckArguments& arguments) {
  CheckWait(arguments.wait_s);
  const Configuration configuration = arguments.configuration.Load();
  const Body& body = configuration.body;
  const auto world =
      configuration.is_simulated
          ? std::make_shared<World>(OpenArena(std::string(kDefaultArena), body), body, /*seed=*/1)
          : nullptr;
  // Assembled and never run, which shows whether the parts fit together.
  const SteppedClock clock;
  const Equipment equipment =
      Robot(configuration, clock, world, Processes::as_configured).equipment();

  CatchInterruptions();
  Workbench bench(configuration.devices, world, arguments.process);
  if (bench.observations().empty() && !arguments.process.empty()) {
    throw InputError("--process", "no device belongs to " + arguments.process);
  }
  bench.RunUntil([&](double now_s) {
    return Interrupted() || now_s > arguments.wait_s ||
           std::ranges::all_of(bench.observations(), [&](const DeviceObservation& device) {
             return IsMeasured(device, now_s);
           });
  });

  const int failures = PrintVerdicts(bench, body);
  for (const std::string& process : bench.other_processes()) {
    if (!process.empty()) fmt::print("Not checked: the devices of `--process {}`\n", process);
  }
  for (const std::string& limitation : equipment.limitations) {
    fmt::print("This robot has {}.\n", limitation);
  }
  std::fflush(stdout);
  if (failures > 0) {
    throw std::runtime_error(
        fmt::format("{} of {} devices failed", failures, bench.observations().size()));
  }
}

}  // namespace

void AddCheckCommand(Command program) {
  Command command = program.Subcommand("check", "Try every device, without moving the robot",
                                       "kelpie check --config my_robot.yaml");
  const auto arguments = std::make_shared<CheckArguments>();
  arguments->configuration.Declare(command);
  command.Optional("--process", arguments->process, "Check the devices of this side process");
  command.Optional("--wait", arguments->wait_s, "How many seconds to give the devices");
  command.OnRun([arguments] { RunCheck(*arguments); });
}

}  // namespace kelpie
