#include "sensors/drivers/ros2/devices.hpp"

#include "sensors/logs/ros/frames.hpp"

namespace kelpie::ros2 {

std::optional<LaserScan> Laser::Poll(double now_s) {
  const RobotOptions& options = feed_.session().options();
  while (std::optional<ros::Scan> message = feed_.Next(ros::DecodeLaserScan, now_s)) {
    const auto mount = feed_.MountOf(message->header.frame, options.laser_mount, "laser_mount");
    if (!mount) continue;
    LaserScan scan = std::move(message->scan);
    scan.mount = *mount;
    scan.stamp_s = feed_.Accept(message->header, now_s - scan.sweep_s, now_s);
    options.laser.Blank(scan);
    return scan;
  }
  return feed_.Idle(now_s);
}

std::optional<Attitude> Imu::Poll(double now_s) {
  const RobotOptions& options = feed_.session().options();
  while (const std::optional<ros::Imu> imu = feed_.Next(ros::DecodeImu, now_s)) {
    const auto mount = feed_.MountOf(imu->header.frame, options.imu_mount, "imu_mount");
    if (!mount) continue;
    InertialSample sample{.turn_radps = imu->turn_radps,
                          .acceleration_mps2 = imu->acceleration_mps2};
    const ros::Quaternion& turn = imu->orientation;
    if (imu->has_orientation) sample.orientation = {turn.w, turn.x, turn.y, turn.z};
    return estimator_.Add(sample, *mount, feed_.Accept(imu->header, now_s, now_s));
  }
  return feed_.Idle(now_s);
}

std::optional<Odometry> Base::Poll(double now_s) {
  constexpr double kSendPeriodS = 0.05;
  now_s_ = now_s;
  // A base that we cannot hear may still hear us, and gets the drive level's zero.
  if (wanted_ && (now_s >= send_s_ || (*wanted_ == Twist{} && sent_ != Twist{}))) {
    Send(*wanted_);
    send_s_ = now_s + kSendPeriodS;
  }

  const std::optional<ros::Motion> motion = feed_.Next(ros::DecodeOdometry, now_s);
  if (now_s >= look_s_) FindListener(now_s);
  if (!motion) return feed_.Idle(now_s);
  const ros::Header& header = motion->pose.header;
  const double stamp_s = feed_.Accept(header, now_s, now_s);
  const Mount reported = ros::ToMount(motion->pose.translation, motion->pose.rotation);
  const Pose2 pose = odometry_.Add({reported.x, reported.y, reported.yaw}, stamp_s);
  feed_.session().SetBaseState(
      {header.frame, odometry_.steady_from_reported(), header.stamp_s - stamp_s});
  return Odometry{.stamp_s = stamp_s, .pose = pose, .twist = motion->twist};
}

void Base::Halt() {
  if (!wanted_) return;
  wanted_ = Twist{};
  if (sent_ != Twist{}) Send({});
}

void Base::Send(Twist twist) {
  if (!commands_) return;
  if (!std::isfinite(twist.speed_mps + twist.turn_radps)) twist = {};
  Session& session = feed_.session();
  commands_->Publish({session.RosNowS(now_s_), session.options().base_frame}, twist);
  sent_ = twist;
}

// Bases take Twist up to ROS 2 Iron, and more and more take TwistStamped since.
void Base::FindListener(double now_s) {
  using CommandType = RobotOptions::CommandType;
  constexpr double kLookPeriodS = 0.25;
  constexpr double kPatienceS = 2;
  look_s_ = now_s + kLookPeriodS;
  Session& session = feed_.session();
  const RobotOptions& options = session.options();
  if (options.cmd_vel.empty()) return;
  const bool is_heard = commands_ && commands_->IsHeard();
  if (is_heard || !heard_s_) heard_s_ = now_s;
  if (is_heard) {
    feed_.Complain("");
    return;
  }

  Endpoint wanted{.topic = options.cmd_vel};
  if (options.cmd_vel_type == CommandType::twist) wanted.type = kTwistType;
  if (options.cmd_vel_type == CommandType::twist_stamped) wanted.type = kTwistStampedType;
  std::string type = wanted.type;
  for (const Endpoint& found : session.node(now_s).Endpoints()) {
    if (type.empty() && !found.publishes && found.topic == wanted.topic &&
        (found.type == kTwistType || found.type == kTwistStampedType)) {
      type = found.type;
    }
  }
  if (!type.empty() && type != command_type_) {
    commands_.reset();
    commands_ = session.node(now_s).Advertise(options.cmd_vel, type, Keeping::fleeting);
    command_type_ = type;
  } else if (now_s - *heard_s_ > kPatienceS) {
    feed_.Complain(session.ExplainSilence(wanted));
  }
}

}  // namespace kelpie::ros2
