#pragma once

#include <atomic>
#include <cstdint>

namespace kelpie {

// The robot's clock. It never steps back, whatever happens to the wall clock.
class Clock {
 public:
  virtual ~Clock() = default;

  virtual std::int64_t NowNs() const = 0;
  double NowS() const { return ToSeconds(NowNs()); }

  // A time from a clock survives the trip to nanoseconds and back exactly, so a dump replays it.
  static double ToSeconds(std::int64_t time_ns) { return static_cast<double>(time_ns) / 1e9; }
  static std::int64_t ToNanoseconds(double time_s);
};

// Real time, counted from `start_s` at its construction.
class SteadyClock final : public Clock {
 public:
  explicit SteadyClock(double start_s = 0);
  std::int64_t NowNs() const override;

 private:
  std::int64_t offset_ns_;
};

// Simulated time, which stands still until it is set.
class SteppedClock final : public Clock {
 public:
  std::int64_t NowNs() const override { return now_ns_; }
  void SetNs(std::int64_t now_ns) { now_ns_ = now_ns; }
  void Advance(double duration_s) { now_ns_ += ToNanoseconds(duration_s); }

 private:
  std::atomic<std::int64_t> now_ns_ = 0;
};

}  // namespace kelpie
