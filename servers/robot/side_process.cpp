#include "servers/robot/side_process.hpp"

#include <fmt/core.h>

#include "buffers/link/buffer_mirror.hpp"
#include "buffers/modules/threaded_runner.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

void AddPartsOf(const std::string& process, const Configuration& configuration,
                ModuleSet& modules) {
  Assembly assembly{.modules = modules, .modules_of = [&](const std::string& named) {
                      return named == process ? &modules : nullptr;
                    }};
  for (const auto* parts :
       {&configuration.devices, &configuration.detectors, &configuration.mappers}) {
    for (const Part& part : *parts) part(assembly);
  }
  if (modules.entries().empty()) {
    throw InputError(fmt::format("no part of the configuration has `process: {}`", process));
  }
}

}  // namespace

void RunSideProcess(const Configuration& configuration, const std::string& process,
                    const ClientOptions& link, const std::function<bool()>& should_end) {
  constexpr double kPollS = 0.02;
  FollowingClock clock;
  BufferStore store(clock);
  ModuleSet modules(store);
  AddPartsOf(process, configuration, modules);

  BufferClient client(link);
  LogInfo(fmt::format("waiting for the robot at {}", link.endpoint));
  while (!client.IsUp()) {
    if (should_end()) return;
    if (!client.trouble().empty())
      throw std::runtime_error(link.endpoint + ": " + client.trouble());
    client.Poll(kPollS);
  }
  clock.Start(client.RobotNowS());
  BufferMirror mirror(modules, client);
  const ThreadedRunner runner(modules);
  LogInfo(fmt::format("the process '{}' is at work", process));
  while (!should_end()) {
    mirror.Exchange(kPollS);
    if (client.IsUp()) clock.Follow(client.RobotNowS());
  }
}

}  // namespace kelpie
