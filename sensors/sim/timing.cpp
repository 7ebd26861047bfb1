#include "sensors/sim/timing.hpp"

#include <algorithm>

namespace kelpie {

void Timing::Declare(Options options) {
  options.Number("latency_s", latency_s, {0, 2}, "From a reading's end to its arrival");
  options.Number("command_latency_s", command_latency_s, {0, 2}, "From a command to its effect");
  options.Number("jitter_s", jitter_s, {0, 2}, "Each message is later by up to this");
  options.Number("bursts_per_minute", bursts_per_minute, {0, 600},
                 "How often the link holds its messages back, and then delivers them at once");
  options.Number("burst_s", burst_s, {0.001, 5}, "How long it holds them");
  options.Choice("stamp", stamp, {"taken", "arrival"},
                 "The moment with which a reading is stamped");
}

Arrivals::Arrivals(const Timing& timing, double latency_s, Random random)
    : latency_s_(latency_s),
      jitter_s_(timing.jitter_s),
      bursts_per_s_(timing.bursts_per_minute / 60),
      burst_s_(timing.burst_s),
      random_(random),
      next_burst_s_(DrawGapS()) {}

double Arrivals::Next(double sent_s) {
  double arrival_s = sent_s + latency_s_ + random_.Uniform(0, jitter_s_);
  while (next_burst_s_ + burst_s_ <= arrival_s) next_burst_s_ += burst_s_ + DrawGapS();
  if (arrival_s >= next_burst_s_) arrival_s = next_burst_s_ + burst_s_;
  last_s_ = std::max(last_s_, arrival_s);
  return last_s_;
}

// Exponential gaps, but never so short that two bursts join into a longer one.
double Arrivals::DrawGapS() {
  if (bursts_per_s_ == 0) return INFINITY;
  return burst_s_ - std::log(1 - random_.Uniform()) / bursts_per_s_;
}

}  // namespace kelpie
