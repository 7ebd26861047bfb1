#include "sensors/internal/stamp_guard.hpp"

#include <algorithm>
#include <cmath>

namespace kelpie {
namespace {

// A reading may come in while its thread's cycle is held up.
constexpr double kFutureSlackS = 0.2;
constexpr double kStepBackSlackS = 0.02;

}  // namespace

std::optional<double> StampGuard::Admit(double stamp_s, double now_s) {
  if (!std::isfinite(stamp_s)) return stamp_s;  // Named by the check for nonsense.
  const bool steps_back = admitted_ && stamp_s + offset_s_ < admitted_->stamp_s - kStepBackSlackS;
  if (steps_back || stamp_s + offset_s_ > now_s + kFutureSlackS) {
    if (!HasClockStepped({stamp_s, now_s})) return std::nullopt;
    const double latency_s = admitted_ ? std::max(0.0, admitted_->now_s - admitted_->stamp_s) : 0;
    offset_s_ = now_s - latency_s - stamp_s;
  }
  refused_.reset();
  admitted_ = {stamp_s + offset_s_, now_s};
  return admitted_->stamp_s;
}

bool StampGuard::HasClockStepped(const Arrival& arrival) {
  constexpr double kLeastRunS = 0.15;
  constexpr double kPaceTolerance = 0.5;
  if (!refused_) refused_ = arrival;
  const double run_s = arrival.now_s - refused_->now_s;
  if (run_s < kLeastRunS) return false;
  if (std::abs(arrival.stamp_s - refused_->stamp_s - run_s) < kPaceTolerance * run_s) return true;
  refused_ = arrival;
  return false;
}

}  // namespace kelpie
