#include "sensors/drivers/ros2/session.hpp"

#include <chrono>
#include <set>

#include <fmt/format.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/logs/ros/frames.hpp"

namespace kelpie::ros2 {

Node& Session::node(double now_s) {
  constexpr double kRetryS = 1;
  const std::scoped_lock lock(mutex_);
  if (!node_ && now_s >= retry_s_) {
    retry_s_ = now_s + kRetryS;
    try {
      std::unique_ptr<Node> node = OpenNode(options_.network);
      if (!options_.tf_static.empty()) {
        transforms_ = node->Subscribe(options_.tf_static, kTransformsType, Keeping::latched);
      }
      node_ = std::move(node);
    } catch (const DeviceFault& fault) {
      fault_ = fault.what();
    }
  }
  if (!node_) throw DeviceFault(fault_);
  return *node_;
}

std::optional<Mount> Session::MountOf(const std::string& frame) {
  const std::scoped_lock lock(mutex_);
  for (const Bytes& bytes : transforms_ ? transforms_->Take() : std::vector<Bytes>()) {
    try {
      for (const ros::Transform& joint : ros::DecodeTfMessage({bytes, ros::Encoding::cdr})) {
        joints_[joint.child] = joint;
      }
    } catch (const DamagedData&) {
      continue;  // The mount stays unknown, and that is reported.
    }
    mounts_.clear();
  }
  if (!mounts_.contains(frame)) {
    ros::Frames frames;
    for (const auto& [child, joint] : joints_) frames.Add(joint);
    mounts_[frame] = frames.MountOf(frame, options_.base_frame);
  }
  return mounts_[frame];
}

std::string Session::ExplainSilence(const Endpoint& wanted) {
  const std::vector<Endpoint> endpoints = node_->Endpoints();
  if (endpoints.empty()) {
    return fmt::format(
        "no ROS 2 node is found in domain {} on {}: start the robot's nodes, or "
        "correct `domain` and `interface`",
        options_.network.domain, options_.network.interface);
  }
  std::set<std::string> fitting;
  std::string other_type;
  for (const Endpoint& found : endpoints) {
    if (found.publishes != wanted.publishes) continue;
    const bool fits =
        found.type == wanted.type || (wanted.type.empty() && found.type.starts_with(kTwistType));
    if (fits) fitting.insert(found.topic);
    if (!fits && found.topic == wanted.topic) other_type = found.type;
  }
  if (fitting.contains(wanted.topic)) {
    return wanted.topic + (wanted.publishes
                               ? " has a publisher, but it is silent: check its driver"
                               : " has a subscriber, but not one whose QoS we can meet");
  }
  const std::string_view type = wanted.type.empty() ? kTwistType : wanted.type;
  const std::string problem =
      !other_type.empty()
          ? fmt::format("{} carries {}, not {}", wanted.topic, other_type, type)
          : fmt::format("nobody {} {}", wanted.publishes ? "publishes" : "subscribes to",
                        wanted.topic);
  if (fitting.empty()) return fmt::format("{}, and no other topic has that {}", problem, type);
  return fmt::format("{}: try {}", problem, fmt::join(fitting, " or "));
}

void Session::SetBaseState(BaseState state) {
  const std::scoped_lock lock(mutex_);
  base_state_ = std::move(state);
}

std::optional<Session::BaseState> Session::base_state() {
  const std::scoped_lock lock(mutex_);
  return base_state_;
}

double Session::RosNowS(double now_s) {
  if (const std::optional<BaseState> base = base_state()) return now_s + base->clock_ahead_s;
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

}  // namespace kelpie::ros2
