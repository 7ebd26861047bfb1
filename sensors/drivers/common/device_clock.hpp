#pragma once

#include <optional>

namespace kelpie {

// Puts a device's own time stamps on the robot's clock. The device knows the intervals; the reading
// that arrived soonest fixes the offset. Stamps rise whether the device's clock wraps, resets,
// steps or stands still.
class DeviceClock {
 public:
  // `wrap_s` is zero for a clock that does not wrap.
  explicit DeviceClock(double wrap_s = 0) : wrap_s_(wrap_s) {}

  // `latest_s` is the latest that the reading can have been taken, on the robot's clock.
  double Stamp(double device_s, double latest_s);

 private:
  double wrap_s_;
  std::optional<double> device_s_;
  double stamp_s_ = 0;
  double in_step_s_ = 0;  // When the stamps last kept up with the arrivals.
};

}  // namespace kelpie
