#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace kelpie {

// The moments at which a simulated device takes a reading, however often it is polled.
class Ticker {
 public:
  explicit Ticker(double rate_hz) : rate_hz_(rate_hz) {}

  // The latest such moment, once. Those that nobody polled for are lost, as on a real device.
  std::optional<double> Due(double now_s) {
    const auto tick = static_cast<std::int64_t>(std::floor(now_s * rate_hz_ + 1e-6));
    if (tick <= last_tick_) return std::nullopt;
    last_tick_ = tick;
    return std::min(now_s, static_cast<double>(tick) / rate_hz_);
  }

 private:
  double rate_hz_;
  std::int64_t last_tick_ = 0;
};

}  // namespace kelpie
