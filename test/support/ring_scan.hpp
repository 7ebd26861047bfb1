#pragma once

#include "schemas/messages/devices.hpp"

namespace kelpie::test {

// A 240° scan from the robot's centre, with every echo at one range.
inline LaserScan RingScan(double stamp_s, float range_m) {
  return {.stamp_s = stamp_s,
          .angle_min_rad = Radians(-120),
          .angle_increment_rad = Radians(1),
          .range_min_m = 0.02F,
          .range_max_m = 5.6F,
          .ranges_m = std::vector<float>(241, range_m)};
}

}  // namespace kelpie::test
