#include "buffers/modules/threaded_runner.hpp"

#include <chrono>
#include <condition_variable>
#include <ctime>
#include <mutex>
#include <optional>

#include <pthread.h>
#include <sched.h>

#include "buffers/modules/threads.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

double ThreadCpuS() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Below the kernel's interrupt threads, which bring the devices' bytes. What the thread starts does
// not inherit it.
bool TakeRealTimePriority() {
  constexpr sched_param kPriority{.sched_priority = 20};
  return sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &kPriority) == 0;
}

void RunCycles(const std::stop_token& stop, ModuleSet::Entry& entry, const Clock& clock) {
  constexpr std::size_t kMaxThreadName = 15;
  pthread_setname_np(pthread_self(), entry.schedule.name.substr(0, kMaxThreadName).c_str());
  const bool real_time = entry.schedule.real_time && TakeRealTimePriority();
  if (entry.schedule.real_time && !real_time) {
    static std::once_flag told;
    std::call_once(
        told, LogInfo,
        "Driving at ordinary priority: the system allows no real-time threads (ulimit -r).");
  }

  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any alarm;
  // What a resumed mission's past has pushed out of a history was never meant for this module.
  std::optional<std::uint64_t> dropped_before_start;
  for (double due_s = clock.NowS(); !stop.stop_requested();) {
    const double start_s = clock.NowS();
    const double cpu_before_s = ThreadCpuS();
    entry.Cycle(start_s);
    const double end_s = clock.NowS();
    const std::uint64_t dropped = entry.ports.DroppedInputs();
    if (!dropped_before_start) dropped_before_start = dropped;
    entry.meter.Note({.start_s = start_s,
                      .lateness_s = start_s - due_s,
                      .duration_s = end_s - start_s,
                      .cpu_s = ThreadCpuS() - cpu_before_s,
                      .dropped_inputs = dropped - *dropped_before_start,
                      .real_time = real_time});

    // Missed cycles are skipped: a burst of them would only act on the same inputs again.
    due_s = std::max(due_s + entry.schedule.period_s, end_s);
    // A real-time thread that overruns must not starve those that feed it.
    if (real_time)
      due_s = std::max(due_s, end_s + std::min(end_s - start_s, entry.schedule.period_s));
    alarm.wait_for(lock, stop, std::chrono::nanoseconds(Clock::ToNanoseconds(due_s - end_s)),
                   [] { return false; });
  }
  entry.Finish(clock.NowS());
}

}  // namespace

ThreadedRunner::ThreadedRunner(ModuleSet& modules) {
  for (ModuleSet::Entry& entry : modules.entries()) {
    threads_.push_back(
        StartThread([&entry, &clock = modules.store().clock()](const std::stop_token& stop) {
          RunCycles(stop, entry, clock);
        }));
  }
}

// All are told before any is awaited, so that a slow mapper cannot delay the halt of the base.
ThreadedRunner::~ThreadedRunner() {
  for (std::jthread& thread : threads_) thread.request_stop();
}

}  // namespace kelpie
