#include "sensors/drivers/ros2/map_publisher.hpp"

namespace kelpie::ros2 {

MapPublisher::MapPublisher(Ports& ports, std::shared_ptr<Session> session)
    : session_(std::move(session)),
      map_(ports.Read(topics::kMap)),
      pose_(ports.Read(topics::kPose)),
      odometry_(ports.ReadAll(topics::kOdometry)) {}

void MapPublisher::Cycle(double now_s) {
  constexpr double kMapPeriodS = 2;  // It goes out whole, perhaps over a radio.
  const RobotOptions& options = session_->options();
  for (const auto& odometry : odometry_.Drain()) steady_.Add(odometry->stamp_s, odometry->pose);
  Node& node = session_->node(now_s);
  PublishTransform(node, now_s);

  if (now_s < map_due_s_) return;
  const Sample<Grid> map = map_.IfNew();
  if (!map) return;
  if (!maps_) maps_ = node.Advertise(options.map, kGridType, Keeping::latched);
  maps_->Publish({session_->RosNowS(now_s), options.map_frame}, *map);
  map_due_s_ = now_s + kMapPeriodS;
}

void MapPublisher::PublishTransform(Node& node, double now_s) {
  constexpr double kValidForS = 0.3;  // tf does not extrapolate, so mappers date this one ahead.
  const RobotOptions& options = session_->options();
  const Sample<Pose> pose = pose_.Latest();
  const std::optional<Session::BaseState> base = session_->base_state();
  if (options.tf.empty() || !pose || !base) return;
  const std::optional<Pose2> steady = steady_.At(pose->stamp_s);
  if (!steady) return;

  const Pose2 placed = InMap(*pose) * Inverse(*steady) * base->steady_from_odometry;
  if (!transforms_) transforms_ = node.Advertise(options.tf, kTransformsType, Keeping::fleeting);
  transforms_->Publish(
      {.header = {session_->RosNowS(now_s) + kValidForS, options.map_frame},
       .child = base->odometry_frame,
       .translation = {placed.x, placed.y, 0},
       .rotation = {.z = std::sin(placed.yaw / 2), .w = std::cos(placed.yaw / 2)}});
}

}  // namespace kelpie::ros2
