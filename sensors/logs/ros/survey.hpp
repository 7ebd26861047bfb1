#pragma once

#include "sensors/logs/bag_choices.hpp"
#include "sensors/logs/ros/bag.hpp"

namespace kelpie::ros {

// Where in a bag a mapper's inputs are, and how to take them.
struct BagLayout {
  std::set<std::string> topics;
  Mount laser;

  // Where odometry comes from /tf: the frame that is the robot's. Otherwise empty.
  std::string odometry_child;

  // Added to stamps, for a device that has a clock of its own.
  double odometry_shift_s = 0;
  double imu_shift_s = 0;

  Mount imu;
  bool imu_has_rates = false;
};

// Reads the bag's beginning, and says on standard error what it has chosen. Throws InputError where
// there is no laser, or where the user must choose among topics. `name` names the bag in messages.
BagLayout SurveyBag(Bag& bag, const BagChoices& choices, const std::string& name);

// The header's stamp, which some drivers leave at zero.
inline double StampOf(const Header& header, double received_s) {
  return header.stamp_s == 0 ? received_s : header.stamp_s;
}

}  // namespace kelpie::ros
