#include "sensors/drivers/common/device_clock.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {

double DeviceClock::Stamp(double device_s, double latest_s) {
  constexpr double kDriftAllowance = 1.002;  // Or a slow crystal would fall ever further behind.
  constexpr double kLagS = 0.2;
  constexpr double kLagPatienceS = 1;  // A backlog is read at once; a slipped clock lags for good.
  constexpr double kLeastStepS = 1e-6;

  const std::optional<double> previous_s = std::exchange(device_s_, device_s);
  if (!previous_s) return stamp_s_ = in_step_s_ = latest_s;

  double elapsed_s = device_s - *previous_s;
  if (elapsed_s < 0) elapsed_s += wrap_s_;
  double stamp_s = elapsed_s > 0 ? stamp_s_ + kDriftAllowance * elapsed_s : latest_s;
  if (latest_s - stamp_s < kLagS) {
    in_step_s_ = latest_s;
  } else if (latest_s - in_step_s_ > kLagPatienceS) {
    stamp_s = in_step_s_ = latest_s;
  }
  return stamp_s_ = std::max(std::min(stamp_s, latest_s), stamp_s_ + kLeastStepS);
}

}  // namespace kelpie
