#pragma once

#include "devices_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::BaseStop;
using Attitude = msg::AttitudeT;
using BaseCommand = msg::BaseCommandT;
using ColorImage = msg::ColorImageT;
using HeadCommand = msg::HeadCommandT;
using HeadState = msg::HeadStateT;
using LaserScan = msg::LaserScanT;
using Odometry = msg::OdometryT;
using ThermalImage = msg::ThermalImageT;

namespace topics {
inline constexpr Topic<LaserScan> kScan{"scan", 64};
inline constexpr Topic<Odometry> kOdometry{"odometry", 256};
inline constexpr Topic<Attitude> kAttitude{"attitude", 256};
inline constexpr Topic<HeadState> kHead{"head", 256};
inline constexpr Topic<ThermalImage> kThermalImage{"thermal_image", 8};
inline constexpr Topic<ColorImage> kColorImage{"color_image", 8};
inline constexpr Topic<BaseCommand> kBaseCommand{"base_command"};
inline constexpr Topic<HeadCommand> kHeadCommand{"head_command"};
// Odometry with its heading taken from the gyro, where there is one.
inline constexpr Topic<Odometry> kDeadReckoning{"dead_reckoning", 512};
}  // namespace topics

inline constexpr std::size_t kMaxBeams = 20'000;

// A device halts when its newest command is older than this: ten cycles of the drive level.
inline constexpr double kDeviceCommandLifeS = 0.2;

inline bool IsEcho(const LaserScan& scan, float range_m) {
  return range_m >= scan.range_min_m && range_m <= scan.range_max_m;
}

// A beam's bearing in the robot's frame. A laser that hangs upside down sweeps the other way.
inline double BeamBearing(const LaserScan& scan, std::size_t beam) {
  const double angle_rad =
      scan.angle_min_rad + static_cast<double>(beam) * scan.angle_increment_rad;
  return scan.mount.yaw + (std::abs(WrapAngle(scan.mount.roll)) > kPi / 2 ? -angle_rad : angle_rad);
}

constexpr float ToCelsius(std::uint16_t centikelvin) { return 0.01F * centikelvin - 273.15F; }

}  // namespace kelpie
