#pragma once

#include <optional>

#include "schemas/messages/devices.hpp"

namespace kelpie {

// The beam nearest to a bearing in the robot's frame; nothing outside the sweep.
inline std::optional<std::size_t> BeamTowards(const LaserScan& scan, double bearing_rad) {
  const double step_rad = BeamBearing(scan, 1) - BeamBearing(scan, 0);
  const double middle = (static_cast<double>(scan.ranges_m.size()) - 1) / 2;
  const double beam =
      middle + WrapAngle(bearing_rad - BeamBearing(scan, 0) - middle * step_rad) / step_rad;
  if (!(beam >= 0 && beam <= 2 * middle)) return std::nullopt;
  return std::lround(beam);
}

// Where a beam that has an echo ends, in the robot's frame.
inline Vec2 BeamEnd(const LaserScan& scan, std::size_t beam) {
  return scan.mount.position() + scan.ranges_m[beam] * Direction(BeamBearing(scan, beam));
}

}  // namespace kelpie
