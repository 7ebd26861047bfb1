#pragma once

#include <optional>

#include "sensors/drivers/common/attitude_estimator.hpp"
#include "sensors/drivers/lasers/laser_options.hpp"
#include "sensors/drivers/ros2/node.hpp"

namespace kelpie::ros2 {

// A robot that speaks ROS 2. An empty topic leaves that part out.
struct RobotOptions {
  enum class CommandType { automatic, twist, twist_stamped };

  NetworkOptions network;
  std::string scan = "/scan";
  std::string odometry = "/odom";
  std::string imu;
  std::string cmd_vel = "/cmd_vel";
  CommandType cmd_vel_type = CommandType::automatic;
  std::string map = "/map";
  std::string tf = "/tf";
  std::string tf_static = "/tf_static";
  std::string base_frame = "base_link";
  std::string map_frame = "map";
  std::optional<Mount> laser_mount;  // In place of the static transforms.
  std::optional<Mount> imu_mount;
  LaserOptions laser;  // Only its blind sectors count.
  HeadingFrom heading = HeadingFrom::rates;

  void Declare(Options options);
};

}  // namespace kelpie::ros2
