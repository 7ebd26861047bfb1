#include "buffers/modules/stepped_runner.hpp"

#include <algorithm>

namespace kelpie {

SteppedRunner::SteppedRunner(ModuleSet& modules, SteppedClock& clock) : clock_(clock) {
  for (ModuleSet::Entry& entry : modules.entries()) {
    entry.ports.BeStepped();
    timers_.push_back({.entry = &entry, .next_ns = clock.NowNs()});
  }
}

void SteppedRunner::RunUntil(double end_s) {
  const std::int64_t end_ns = Clock::ToNanoseconds(end_s);
  while (!timers_.empty()) {
    // Of equal times this takes the first, which keeps the modules' order.
    Timer& timer = *std::ranges::min_element(timers_, {}, &Timer::next_ns);
    if (timer.next_ns >= end_ns) break;
    clock_.SetNs(std::max(timer.next_ns, clock_.NowNs()));
    Fire(timer);
  }
  clock_.SetNs(std::max(end_ns, clock_.NowNs()));
}

void SteppedRunner::Fire(Timer& timer) {
  ModuleSet::Entry& entry = *timer.entry;
  const Schedule& schedule = entry.schedule;
  const std::int64_t now_ns = clock_.NowNs();
  if (timer.working) {
    entry.ports.Commit();
    entry.meter.Note({.start_s = clock_.NowS() - schedule.work_s,
                      .duration_s = schedule.work_s,
                      .cpu_s = schedule.work_s,
                      .dropped_inputs = entry.ports.DroppedInputs()});
    timer.next_ns = std::max(now_ns, timer.started_ns + Clock::ToNanoseconds(schedule.period_s));
  } else {
    entry.Cycle(clock_.NowS());
    timer.started_ns = now_ns;
    timer.next_ns = now_ns + Clock::ToNanoseconds(schedule.work_s);
  }
  timer.working = !timer.working;
}

void SteppedRunner::Finish() {
  for (const Timer& timer : timers_) {
    timer.entry->Finish(clock_.NowS());
    timer.entry->ports.Commit();
  }
}

}  // namespace kelpie
