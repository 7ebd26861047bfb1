// What recording costs, and how a dump of one hour seeks. Usage: ./run bench dumps [ARENA]
//
// It runs one trial of the default robot, and records that trial's writes again and again to make
// the longer dumps. They take 1.3 GB of temporary space.

#include <algorithm>
#include <chrono>
#include <csignal>
#include <ctime>

#include <fmt/core.h>

#include "buffers/dump/dump.hpp"
#include "buffers/dump/recorder.hpp"
#include "schemas/support/random.hpp"
#include "servers/replay/player.hpp"
#include "test/support/process.hpp"

namespace kelpie {
namespace {

namespace fs = std::filesystem;

constexpr double kMaxMbPerMinute = 20;
constexpr double kMaxSeekS = 0.2;
constexpr double kMaxMemoryRatio = 1.25;

double CpuS() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

test::Outcome Succeeded(test::Outcome outcome) {
  if (outcome.status != 0) throw std::runtime_error(outcome.err);
  return outcome;
}

// Runs in a process of its own, so that its memory can be measured. Prints the recorder's CPU time.
void Repeat(const fs::path& source, const fs::path& target, double duration_s) {
  Dump dump(source);
  SteppedClock clock;
  BufferStore store(clock);
  Recorder recorder(CreateOutputFile(target), {dump.facts(), dump.Configuration()}, clock,
                    Recorder::Mode::stepped);
  recorder.Record(store);

  double cpu_s = 0;
  std::vector<std::pair<Buffer*, AnySample>> batch;
  const auto record_batch = [&](double offset_s) {
    cpu_s -= CpuS();
    for (const auto& [buffer, sample] : batch) {
      clock.SetNs(Clock::ToNanoseconds(offset_s + sample.stamp_s));
      buffer->Write(sample.value);
    }
    cpu_s += CpuS();
    batch.clear();
  };
  for (int round = 0; clock.NowS() < duration_s; ++round) {
    const double offset_s = round * std::ceil(dump.end_s());
    Dump::Stream writes = dump.Read(dump.AllNames());
    for (auto write = writes.Next(); write && clock.NowS() < duration_s; write = writes.Next()) {
      // What was written only at the start is what a seek must look furthest back for.
      if (round > 0 && write->message.sequence == 1) continue;
      batch.emplace_back(&store.Declare(write->buffer->name, *write->buffer->type), write->Parse());
      if (batch.size() == 100) record_batch(offset_s);
    }
    record_batch(offset_s);
  }
  fmt::print("{}\n", cpu_s);
}

// Of a replay that has opened the dump, found its marks, and sought its end.
double ReplayMemoryMb(const fs::path& dump, double end_s) {
  test::Process replay(test::Kelpie(
      {"replay", dump, "--from", std::to_string(end_s - 1), "--listen", "tcp://127.0.0.1:*"}));
  test::Eventually([&] { return (replay.Out() + replay.Err()).find("tcp:") != std::string::npos; },
                   600);
  replay.Signal(SIGINT);
  return Succeeded(replay.Wait()).peak_memory_mb;
}

// Returns whether all are quick enough.
bool ReportSeeks(const fs::path& file) {
  using std::chrono::steady_clock;
  const double before_s = CpuS();
  Dump dump(file);
  Player player(dump);
  const double open_s = CpuS() - before_s;
  Random random(1, "seeks");
  std::vector<double> seeks_s(200);
  for (double& seek_s : seeks_s) {
    const steady_clock::time_point start = steady_clock::now();
    player.Seek(random.Uniform(0, dump.end_s()));
    seek_s = std::chrono::duration<double>(steady_clock::now() - start).count();
  }
  std::ranges::sort(seeks_s);
  const double median_s = seeks_s[seeks_s.size() / 2];

  player.Seek(0);
  const double play_from_s = CpuS();
  player.PlayTo(60);
  fmt::print(
      "One hour: opened in {:.0f} ms. {} seeks: median {:.1f} ms, worst {:.1f} ms (at most {:g}).\n"
      "  The median seek takes as long as playing through {:.1f} s of the mission.\n",
      1e3 * open_s, seeks_s.size(), 1e3 * median_s, 1e3 * seeks_s.back(), 1e3 * kMaxSeekS,
      60 * median_s / (CpuS() - play_from_s));
  return seeks_s.back() < kMaxSeekS;
}

bool RunBenchmark(const std::string& arena) {
  const test::ScratchDir scratch;
  const fs::path trial = scratch / "trial";
  const double trial_cpu_s =
      Succeeded(test::Process(test::Kelpie({"trial", arena, "--out", trial})).Wait(3600)).cpu_s;
  const double mission_s = Dump(trial).end_s();
  const double mb_per_minute = fs::file_size(trial / kDumpFileName) / 1e6 / (mission_s / 60);
  fmt::print("A trial of {:.0f} s: {:.1f} MB a minute (at most {:g}).\n", mission_s, mb_per_minute,
             kMaxMbPerMinute);

  std::vector<double> replay_mb;
  for (const int minutes : {6, 60}) {
    const fs::path file = scratch / fmt::format("{}.mcap", minutes);
    const test::Outcome recorded =
        Succeeded(test::Process({fs::read_symlink("/proc/self/exe"), trial, file,
                                 std::to_string(60 * minutes)})
                      .Wait(3600));
    const double cpu_share = std::stod(recorded.out) / (60 * minutes);
    replay_mb.push_back(ReplayMemoryMb(file, 60 * minutes));
    fmt::print(
        "{} minutes: recording takes {:.1f} ms of CPU a second, {:.0f} % of the trial's, and "
        "{:.0f} MB. A replay takes {:.0f} MB.\n",
        minutes, 1e3 * cpu_share, 100 * cpu_share * mission_s / trial_cpu_s,
        recorded.peak_memory_mb, replay_mb.back());
  }
  const double memory_ratio = replay_mb[1] / replay_mb[0];
  fmt::print("Ten times the length takes {:.2f} times a replay's memory (at most {:g}).\n",
             memory_ratio, kMaxMemoryRatio);
  return ReportSeeks(scratch / "60.mcap") && mb_per_minute <= kMaxMbPerMinute &&
         memory_ratio <= kMaxMemoryRatio;
}

}  // namespace
}  // namespace kelpie

int main(int argc, char** argv) try {
  if (argc == 4) {
    kelpie::Repeat(argv[1], argv[2], std::stod(argv[3]));
    return 0;
  }
  std::string arena = argc > 1 ? argv[1] : "house";
  if (std::filesystem::exists(arena)) arena = std::filesystem::absolute(arena);
  return kelpie::RunBenchmark(arena) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
