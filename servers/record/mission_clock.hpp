#pragma once

#include <atomic>

#include "buffers/store/clock.hpp"

namespace kelpie {

// Real time, which can be held at earlier moments while a resumed mission goes through its past.
class MissionClock final : public Clock {
 public:
  explicit MissionClock(double start_s) : real_(start_s) {}

  std::int64_t NowNs() const override {
    const std::int64_t held_ns = held_ns_;
    return held_ns == kRunning ? real_.NowNs() : held_ns;
  }

  void HoldAt(double time_s) { held_ns_ = ToNanoseconds(time_s); }
  void Release() { held_ns_ = kRunning; }

 private:
  static constexpr std::int64_t kRunning = -1;

  SteadyClock real_;
  std::atomic<std::int64_t> held_ns_ = kRunning;
};

}  // namespace kelpie
