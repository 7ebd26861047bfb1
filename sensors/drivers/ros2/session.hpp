#pragma once

#include <map>
#include <mutex>

#include "sensors/drivers/ros2/robot_options.hpp"

namespace kelpie::ros2 {

// What the devices of one ROS 2 robot share. It is safe from any thread.
class Session {
 public:
  // What the base's odometry tells of its frame and its clock.
  struct BaseState {
    std::string odometry_frame;
    Pose2 steady_from_odometry;  // See SteadyOdometry.
    double clock_ahead_s = 0;    // Its clock less ours.
  };

  explicit Session(RobotOptions options) : options_(std::move(options)) {}

  const RobotOptions& options() const { return options_; }

  // Joins the graph at the first call. Throws DeviceFault until that succeeds.
  Node& node(double now_s);

  // By the static transforms; nothing where they do not connect it to the base. Call node() first.
  std::optional<Mount> MountOf(const std::string& frame);

  // Why nothing comes from, or goes to, a topic. Call node() first.
  std::string ExplainSilence(const Endpoint& wanted);

  void SetBaseState(BaseState state);
  std::optional<BaseState> base_state();

  // A stamp that the base would take for the present, even if its clock is wrong or simulated.
  double RosNowS(double now_s);

 private:
  const RobotOptions options_;
  std::mutex mutex_;
  std::unique_ptr<Node> node_;
  std::string fault_;
  double retry_s_ = 0;
  std::unique_ptr<Subscriber> transforms_;
  std::map<std::string, ros::Transform> joints_;  // By child.
  std::map<std::string, std::optional<Mount>> mounts_;
  std::optional<BaseState> base_state_;
};

}  // namespace kelpie::ros2
