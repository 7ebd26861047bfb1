// Crashes that no signal from outside can stand in for, each in a process of its own.

#include <array>
#include <csignal>

#include <catch2/catch.hpp>
#include <sys/wait.h>
#include <unistd.h>

#include "buffers/modules/threaded_runner.hpp"
#include "mapping/background_job.hpp"
#include "schemas/messages/devices.hpp"
#include "sensors/drivers/driver_thread.hpp"
#include "test/drivers/rig/expect_crash.hpp"

namespace kelpie {
namespace {

int OverflowStack(int depth) {
  std::array<volatile char, 1024> frame{};
  return depth < 0 ? 0 : OverflowStack(depth + 1) + frame[0];
}

enum class Cause { signal, overflow, overflow_in_background };

// Tells a pipe of each halt. It crashes once it has been driven.
struct CrashingBase {
  using Reading = Odometry;
  using Command = BaseCommand;

  void Apply(const BaseCommand& /*command*/) { is_driven = true; }
  void Halt() const {
    if (is_driven && write(halts, "0", 1) != 1) _exit(1);
  }
  std::optional<Odometry> Poll(double /*now_s*/) const {
    if (!is_driven) return std::nullopt;
    if (cause == Cause::signal) std::raise(SIGSEGV);
    if (cause == Cause::overflow) OverflowStack(0);
    BackgroundJob<int> job(Pace::real_time, 0);
    job.Start(0, [] { return OverflowStack(0); });
    job.Wait();
    return std::nullopt;
  }
  const DeviceReport& Report() const { return report; }

  int halts = -1;
  Cause cause = Cause::signal;
  bool is_driven = false;
  DeviceReport report;
};

[[noreturn]] void DriveUntilCrash(const CrashingBase& base, sighandler_t reporter) {
  test::ExpectCrash();
  std::signal(SIGSEGV, reporter);
  const SteppedClock clock;  // It stands still, so the command stays fresh.
  BufferStore store(clock);
  ModuleSet modules(store);
  modules.Add<MotorThread<CrashingBase>>({"base", 0.01}, "base", base, topics::kOdometry,
                                         topics::kBaseCommand);
  store.Write(topics::kBaseCommand, {.twist = {0.1, 0}});
  const ThreadedRunner runner(modules);
  sleep(60);
  _exit(1);
}

struct Ending {
  int status = 0;  // As from waitpid().
  bool base_halted = false;
};

Ending Crash(Cause cause, sighandler_t reporter) {
  std::array<int, 2> halts{};
  REQUIRE(pipe(halts.data()) == 0);
  const pid_t child = fork();
  if (child == 0) DriveUntilCrash({.halts = halts[1], .cause = cause}, reporter);
  close(halts[1]);
  Ending ending;
  waitpid(child, &ending.status, 0);
  char halt = 0;
  ending.base_halted = read(halts[0], &halt, 1) == 1;
  close(halts[0]);
  return ending;
}

TEST_CASE("The base gets zero when its driver or a background job crashes, even by overflow") {
  const Ending ending =
      Crash(GENERATE(Cause::signal, Cause::overflow, Cause::overflow_in_background), SIG_DFL);
  CHECK(WTERMSIG(ending.status) == SIGSEGV);
  CHECK(ending.base_halted);
}

TEST_CASE("The base gets zero before a program's own crash reporter runs") {
  const Ending ending = Crash(Cause::signal, [](int /*signal*/) { _exit(7); });
  CHECK(WEXITSTATUS(ending.status) == 7);
  CHECK(ending.base_halted);
}

}  // namespace
}  // namespace kelpie
