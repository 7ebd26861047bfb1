#pragma once

#include <string>

#include "schemas/geometry/pose.hpp"
#include "schemas/options/options.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {

// How far a simulated device's true mount may lie from the one that it reports: the error of its
// extrinsic calibration.
struct MountError {
  double shift_m = 0;
  double turn_deg = 0;

  void Declare(Options options) {
    options.Number("shift_m", shift_m, {0, 0.5}, "Greatest error of its place, along each axis");
    options.Number("turn_deg", turn_deg, {0, 20}, "Greatest error of its attitude, about each");
  }

  // The true mount of one run, in the frame of the reported one.
  Mount Draw(std::uint64_t seed, const std::string& device) const {
    Random random(seed, device + " mount");
    const auto shift = [&] { return random.Uniform(-shift_m, shift_m); };
    const auto turn = [&] { return Radians(random.Uniform(-turn_deg, turn_deg)); };
    return {shift(), shift(), shift(), turn(), turn(), turn()};
  }
};

}  // namespace kelpie
