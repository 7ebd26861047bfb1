#pragma once

#include "schemas/geometry/pose.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// People measure a mount in degrees.
inline void DeclareMount(Options options, Mount& mount) {
  options.Number("x_m", mount.x, {-3, 3}, "Ahead of the robot's centre");
  options.Number("y_m", mount.y, {-3, 3}, "Left of the robot's centre");
  options.Number("z_m", mount.z, {0, 3}, "Above the floor");
  const auto angle = [&](std::string_view key, double& angle_rad, std::string_view meaning) {
    double angle_deg = Degrees(angle_rad);
    options.Number(key, angle_deg, {-360, 360}, meaning);
    angle_rad = Radians(angle_deg);
  };
  angle("roll_deg", mount.roll, "180 for a sensor that hangs upside down");
  angle("pitch_deg", mount.pitch, "Positive looks down");
  angle("yaw_deg", mount.yaw, "Positive looks left");
}

}  // namespace kelpie
