#pragma once

#include <vector>

#include "schemas/messages/devices.hpp"

namespace kelpie {

// Temperatures on a grid of pan and elevation, as a swept column of thermopiles measures them.
struct SweptColumns {
  double pan_step_rad = 0;  // From column to column; positive where they run from right to left.
  double row_step_rad = 0;
  std::vector<std::vector<float>> columns_c;  // Each from the top.
};

// What a pinhole camera that looks at the sweep's middle would see. Values are interpolated, so
// that one warm thermopile makes a peak and not a plateau, which would pass for a resolved thing.
ThermalImage ToPinholeImage(const SweptColumns& sweep, int width);

}  // namespace kelpie
