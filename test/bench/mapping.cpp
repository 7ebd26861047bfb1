// Accuracy, CPU time, memory and time per scan of the three mappers: on the public logs where
// KELPIE_DATA is set, and on a simulated run of ten times the usual length.
//
//   bench_mapping [PEER]
//
// PEER is another SLAM to compare with. `PEER LOG.clf OUT.tum` must print its CPU seconds.
// Each measurement runs in a process of its own, so that the peak of memory is its own too.

#include <ctime>
#include <fstream>

#include <fmt/core.h>

#include "mapping/classic/belief_grid.hpp"
#include "mapping/classic/particle_filter.hpp"
#include "mapping/exports/mission_files.hpp"
#include "mapping/slam/slam.hpp"
#include "servers/offline/map_log.hpp"
#include "test/support/locations.hpp"
#include "test/support/mapping_rig.hpp"
#include "test/support/process.hpp"
#include "test/support/relations.hpp"

namespace kelpie {
namespace {

namespace fs = std::filesystem;

constexpr std::array kMappers{"slam", "particle_filter", "belief_grid"};

double CpuS(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}
double ThreadCpuS() { return CpuS(CLOCK_THREAD_CPUTIME_ID); }
double ProcessCpuS() { return CpuS(CLOCK_PROCESS_CPUTIME_ID); }

// Not by getrusage(), whose peak a child inherits from its parent.
double PeakMemoryMb() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double peak_kb = NAN;
  status >> peak_kb;
  return peak_kb / 1024;
}

double P99Ms(std::vector<float> durations_s) {
  const auto p99 = durations_s.begin() + std::ssize(durations_s) * 99 / 100;
  std::ranges::nth_element(durations_s, p99);
  return 1000.0 * *p99;
}

// Does what `kelpie map` does, and times each scan.
void MeasureLog(const std::string& mapper, const fs::path& log, const fs::path& relations) {
  const test::ScratchDir folder;
  const Configuration configuration = LoadConfiguration({}, {"mappers.main.kind=" + mapper});
  std::vector<float> scans_s;
  double before_s = ThreadCpuS();
  const MappedLog mapped = MapLog(*OpenLog(log), "log", configuration, [&] {
    const double now_s = ThreadCpuS();
    scans_s.push_back(static_cast<float>(now_s - std::exchange(before_s, now_s)));
  });
  WriteFiles(folder / "out", MissionFiles(mapped.results));
  const double cpu_s = ProcessCpuS();
  const test::RelationError error = test::ScoreByRelations(mapped.results.trajectory, relations);
  fmt::print("| {} | {} | {:.4f} | {:.3f} | {:.1f} | {:.0f} | {:.2f} |\n", log.stem().string(),
             mapper, error.distance_m, error.turn_deg, cpu_s, PeakMemoryMb(), P99Ms(scans_s));
}

// Rooms of 5 m, six by four, each with a door in every inner wall and two pieces of furniture.
test::WallWorld Offices() {
  test::WallWorld offices;
  offices.Box({-2.5, -2.5}, {27.5, 17.5});
  Random random(1);
  for (int column = 0; column < 6; ++column) {
    for (int row = 0; row < 4; ++row) {
      const Vec2 centre{5.0 * column, 5.0 * row};
      for (const double side : {-1.0, 1.0}) {
        offices.Line(centre + Vec2{2.5, 0.5 * side}, centre + Vec2{2.5, 2.5 * side});
        offices.Line(centre + Vec2{0.5 * side, 2.5}, centre + Vec2{2.5 * side, 2.5});
        const Vec2 offset{random.Uniform(1, 2), random.Uniform(1, 2)};
        offices.Post(centre + side * offset, random.Uniform(0.2, 0.8));
      }
    }
  }
  return offices;
}

// The robot wanders from room to room, and the map is published every second as on a mission.
template <Mapper Kind>
void MeasureLongRun(const std::string& mapper) {
  constexpr int kUsualTicks = 12'000;  // Twenty minutes.
  test::MappingRig<Kind> rig(Offices());
  Random random(2);
  Vec2 goal;
  std::vector<float> scans_s;
  double simulating_s = 0;
  double error_sum_m = 0;
  for (int tick = 1; tick <= 10 * kUsualTicks; ++tick) {
    const double start_s = ThreadCpuS();
    while (rig.robot.Towards(goal) == Twist{}) {
      const Vec2 next = goal + 5 * Direction(random.Index(4) * kPi / 2);
      goal = {std::clamp(next.x, 0.0, 25.0), std::clamp(next.y, 0.0, 15.0)};
    }
    test::Readings readings = rig.robot.Move(rig.world, rig.robot.Towards(goal));
    const double simulated_s = ThreadCpuS();
    simulating_s += simulated_s - start_s;
    rig.Play(std::move(readings));
    scans_s.push_back(static_cast<float>(ThreadCpuS() - simulated_s));
    error_sum_m += rig.ErrorM();
    if (tick != kUsualTicks && tick != 10 * kUsualTicks) continue;
    fmt::print("| {:.0f} | {} | {:.3f} | {:.2f} | {:.0f} | {:.2f} | {:.0f} |\n",
               rig.robot.now_s() / 60, mapper, error_sum_m / tick,
               1000 * (ProcessCpuS() - simulating_s) / rig.robot.now_s(), PeakMemoryMb(),
               P99Ms(scans_s), 1000 * std::ranges::max(scans_s));
  }
}

test::Outcome Run(const std::vector<std::string>& words) {
  test::Outcome outcome = test::Process(words).Wait(/*timeout_s=*/3600);
  if (outcome.status != 0) throw std::runtime_error(words[0] + " failed: " + outcome.err);
  return outcome;
}

void PrintNow(const std::string& text) {
  fmt::print("{}", text);
  std::fflush(stdout);
}

void CompareWithPeer(const fs::path& peer, const fs::path& log, const fs::path& relations) {
  const test::ScratchDir folder;
  const double peer_s = std::stod(Run({peer, log, folder / "peer.tum"}).out);
  const double ours_s = Run(test::Kelpie({"map", log, "--out", folder / "out"})).cpu_s;
  const test::RelationError error =
      test::ScoreByRelations(test::ReadTum(folder / "peer.tum"), relations);
  PrintNow(fmt::format(
      "{}: kelpie map takes {:.2f} s of CPU, 1/{:.0f} of the peer's {:.1f} s, whose error is "
      "{:.4f} m, {:.3f} degrees\n",
      log.stem().string(), ours_s, peer_s / ours_s, peer_s, error.distance_m, error.turn_deg));
}

void MeasureAll(const std::vector<std::string>& peers) {
  const fs::path self = fs::read_symlink("/proc/self/exe");
  if (const auto data = test::PublicData()) {
    const test::ScratchDir folder;
    const auto relations = [&](const std::string& name) {
      return *data / "laser" / (name + ".relations");
    };
    PrintNow(
        "| Log | Mapper | Error, m | Error, ° | CPU, s | Memory, MB | p99 per scan, ms |\n"
        "|---|---|---|---|---|---|---|\n");
    for (const std::string name : {"intel", "fr079", "killian"}) {
      const fs::path log = folder.Write(
          name + ".clf", Run({"bzip2", "-dc", *data / "laser" / (name + ".clf.bz2")}).out);
      for (const char* mapper : kMappers)
        PrintNow(Run({self, "--log", mapper, log, relations(name)}).out);
    }
    for (const std::string& peer : peers) {
      for (const std::string name : {"intel", "fr079"}) {
        CompareWithPeer(fs::absolute(peer), folder / (name + ".clf"), relations(name));
      }
    }
  }
  PrintNow(
      "\n| Minutes | Mapper | Error, m | CPU, ms per s | Memory, MB | p99 per scan, ms "
      "| Slowest scan, ms |\n|---|---|---|---|---|---|---|\n");
  for (const char* mapper : kMappers) PrintNow(Run({self, "--long", mapper}).out);
}

void Dispatch(const std::vector<std::string>& words) {
  if (words.size() == 4 && words[0] == "--log") {
    MeasureLog(words[1], words[2], words[3]);
  } else if (words.size() == 2 && words[0] == "--long") {
    if (words[1] == "slam") MeasureLongRun<Slam>(words[1]);
    if (words[1] == "particle_filter") MeasureLongRun<ParticleFilter>(words[1]);
    if (words[1] == "belief_grid") MeasureLongRun<BeliefGrid>(words[1]);
  } else {
    MeasureAll(words);
  }
}

}  // namespace
}  // namespace kelpie

int main(int count, char** words) {
  try {
    kelpie::Dispatch({words + 1, words + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
