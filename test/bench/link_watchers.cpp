// What 20 watching clients do to the drive level's cycle, on a simulated robot that searches.
// Spells with and without them alternate.

#include <mutex>
#include <thread>

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include "buffers/link/buffer_client.hpp"
#include "schemas/messages/operator.hpp"
#include "sensors/sim/world.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot_server.hpp"
#include "test/support/quantile.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

constexpr int kWatchers = 20;
constexpr double kDrivePeriodS = 0.02;

// It asks for more than a station does: every value of these buffers.
void Watch(const std::stop_token& stop, const std::string& endpoint, std::atomic<int>& values) {
  setpriority(PRIO_PROCESS, gettid(), 19);  // Real watchers have computers of their own.
  BufferClient client({.endpoint = endpoint});
  for (const char* name : {"status", "pose", "scan", "decision", "map", "coverage", "trail",
                           "thermal_image", "color_image", "victims", "health"}) {
    client.Subscribe({.buffer = name, .compress = true, .lossy = true});
  }
  while (!stop.stop_requested()) values += static_cast<int>(client.Poll(0.1).values.size());
}

// How far each interval between two commands to the base strays from the period.
void MeasureJitter(BufferStore& store, double duration_s, std::vector<double>& jitter_ms) {
  double last_s = 0;
  const auto observation = store.Observe([&](const Buffer& buffer, const AnySample& sample) {
    if (buffer.name() != "base_command") return;
    if (last_s > 0) jitter_ms.push_back(1e3 * std::abs(sample.stamp_s - last_s - kDrivePeriodS));
    last_s = sample.stamp_s;
  });
  std::this_thread::sleep_for(std::chrono::duration<double>(duration_s));
}

void Run() {
  constexpr int kSpells = 4;
  constexpr double kSpellS = 5;
  const test::ScratchDir folder;
  const Configuration configuration = ConfigurationArguments().Load();
  const auto world = std::make_shared<World>(
      OpenArena(std::string(kDefaultArena), configuration.body), configuration.body, 1);
  RobotServer robot(configuration, world, {.endpoint = "tcp://127.0.0.1:*"},
                    {.folder = folder / "mission"});
  robot.store().Write(topics::kOperatorCommand, {.serial = 1, .order = Order::autonomy_on});

  std::vector<double> alone_ms;
  std::vector<double> watched_ms;
  int values_seen = 0;
  for (int spell = 0; spell < kSpells; ++spell) {
    MeasureJitter(robot.store(), kSpellS, alone_ms);
    std::atomic<int> values = 0;
    std::array<std::jthread, kWatchers> watchers;
    for (std::jthread& watcher : watchers)
      watcher = std::jthread(Watch, robot.server().endpoint(), std::ref(values));
    MeasureJitter(robot.store(), kSpellS, watched_ms);
    values_seen += values;
  }
  fmt::print("Jitter of the drive level's 20 ms cycle\n");
  for (const auto& [count, jitter_ms] :
       {std::pair(0, alone_ms), std::pair(kWatchers, watched_ms)}) {
    fmt::print("  {:2} watchers: median {:.2f} ms, p99 {:.2f} ms, worst {:.2f} ms\n", count,
               test::Quantile(jitter_ms, 0.5), test::Quantile(jitter_ms, 0.99),
               test::Quantile(jitter_ms, 1));
  }
  fmt::print("  each watcher got {:.0f} values a second\n",
             values_seen / (kSpells * kSpellS * kWatchers));
}

}  // namespace
}  // namespace kelpie

int main() { kelpie::Run(); }
