#pragma once

#include <optional>

#include "schemas/messages/cues.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct Co2Options {
  double raised_ppm = 80;  // Well clear of the noise of common sensors.
  double settle_s = 120;

  void Declare(Options options);
};

// Tells breath from the building's own air, whose level differs from place to place and from
// sensor to sensor.
class Co2Rise {
 public:
  explicit Co2Rise(const Co2Options& options) : options_(options) {}

  Co2Cue Add(const Co2Reading& reading);

 private:
  Co2Options options_;
  std::optional<Co2Reading> previous_;
  double air_ppm_ = 0;
  bool was_above_ = false;
};

}  // namespace kelpie
