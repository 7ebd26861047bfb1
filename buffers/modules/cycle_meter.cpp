#include "buffers/modules/cycle_meter.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "schemas/messages/health.hpp"

namespace kelpie {

CycleMeter::CycleMeter(std::string name, double period_s, double now_s)
    : name_(std::move(name)), period_s_(period_s), window_{.start_s = now_s}, last_end_s_(now_s) {}

void CycleMeter::Note(const Cycle& cycle) {
  const std::scoped_lock lock(mutex_);
  ++window_.cycles;
  window_.busy_s += cycle.duration_s;
  window_.cpu_s += cycle.cpu_s;
  window_.worst_duration_s = std::max(window_.worst_duration_s, cycle.duration_s);
  window_.worst_lateness_s = std::max(window_.worst_lateness_s, cycle.lateness_s);
  if (cycle.duration_s > period_s_) ++overruns_;
  dropped_inputs_ = cycle.dropped_inputs;
  real_time_ = cycle.real_time;
  last_end_s_ = cycle.start_s + cycle.duration_s;
}

bool CycleMeter::NoteFault(const std::string& what) {
  const std::scoped_lock lock(mutex_);
  window_.has_fault = true;
  return std::exchange(last_fault_, what) != what;
}

bool CycleMeter::NoteFailure(const std::string& what) {
  const bool is_news = NoteFault(what);
  const std::scoped_lock lock(mutex_);
  ++failures_;
  return is_news;
}

ModuleHealth CycleMeter::Report(double now_s) {
  const std::scoped_lock lock(mutex_);
  const Window window = std::exchange(window_, {.start_s = now_s});
  ModuleHealth health;
  health.name = name_;
  health.period_s = period_s_;
  if (const double span_s = now_s - window.start_s; span_s > 0 && window.cycles > 0) {
    health.rate_hz = window.cycles / span_s;
    health.cpu_share = window.cpu_s / span_s;
    health.cycle_time_s = window.busy_s / window.cycles;
  }
  health.worst_cycle_time_s = window.worst_duration_s;
  health.worst_lateness_s = window.worst_lateness_s;
  health.overruns = overruns_;
  health.dropped_inputs = dropped_inputs_;
  health.failures = failures_;
  health.real_time = real_time_;

  const double silent_s = now_s - last_end_s_;
  if (window.has_fault) {
    health.fault = last_fault_;
  } else if (silent_s > std::max(1.0, 3 * period_s_)) {
    health.fault = fmt::format("stalled for {:.0f} s", silent_s);
  }
  return health;
}

}  // namespace kelpie
