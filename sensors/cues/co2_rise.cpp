#include "sensors/cues/co2_rise.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace kelpie {

void Co2Options::Declare(Options options) {
  options.Number("raised_ppm", raised_ppm, {5, 10'000}, "How far above the building's air counts");
  options.Number("settle_s", settle_s, {5, 36'000},
                 "A level that lasts about this long is taken for the building's air");
}

Co2Cue Co2Rise::Add(const Co2Reading& reading) {
  constexpr double kFallS = 10;  // Cleaner air is believed soon: the start may be in a crowd.
  if (!previous_) air_ppm_ = reading.ppm;
  const Co2Reading previous = std::exchange(previous_, reading).value_or(reading);
  const double excess_ppm = reading.ppm - air_ppm_;
  const double elapsed_s = std::max(0.0, reading.stamp_s - previous.stamp_s);
  air_ppm_ = std::lerp(static_cast<double>(reading.ppm), air_ppm_,
                       std::exp(-elapsed_s / (excess_ppm < 0 ? kFallS : options_.settle_s)));

  // The sensor lags, so a falling reading tells of a place that the robot has left. One high
  // reading alone may be a glitch.
  const bool is_above = excess_ppm >= options_.raised_ppm;
  const bool was_above = std::exchange(was_above_, is_above);
  return {.stamp_s = reading.stamp_s,
          .excess_ppm = static_cast<float>(excess_ppm),
          .raised = is_above && was_above && reading.ppm >= previous.ppm};
}

}  // namespace kelpie
