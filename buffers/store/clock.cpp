#include "buffers/store/clock.hpp"

#include <chrono>
#include <cmath>

namespace kelpie {
namespace {

std::int64_t SteadyNs() {
  const std::chrono::nanoseconds now = std::chrono::steady_clock::now().time_since_epoch();
  return now.count();
}

}  // namespace

std::int64_t Clock::ToNanoseconds(double time_s) { return std::llround(time_s * 1e9); }

SteadyClock::SteadyClock(double start_s) : offset_ns_(ToNanoseconds(start_s) - SteadyNs()) {}

std::int64_t SteadyClock::NowNs() const { return SteadyNs() + offset_ns_; }

}  // namespace kelpie
