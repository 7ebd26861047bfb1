#pragma once

#include "test/sensors/bags/bag_writers.hpp"

namespace kelpie::test {

inline constexpr double kTurnRadps = 0.2;

RosMessage ScanAt(double time_s, const std::string& topic = "/scan");
RosMessage Joint(const std::string& topic, double time_s, const std::string& parent,
                 const std::string& child, const Mount& pose);

// A robot that turns as it drives. Its laser hangs upside down from a mast that is turned left, its
// IMU is upside down and absent from /tf, and its base has a clock that is 50 s behind.
std::vector<RosMessage> TurningDrive(int steps);

}  // namespace kelpie::test
