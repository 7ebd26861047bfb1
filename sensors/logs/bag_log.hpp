#pragma once

#include "sensors/logs/bag_choices.hpp"
#include "sensors/logs/log_reader.hpp"
#include "sensors/logs/ros/bag.hpp"

namespace kelpie {

// The scans, odometry and attitudes of a ROS bag, which `name` names in messages. Throws
// InputError.
std::unique_ptr<LogReader> ReadBagLog(std::unique_ptr<ros::Bag> bag, const BagChoices& choices,
                                      const std::string& name);

}  // namespace kelpie
