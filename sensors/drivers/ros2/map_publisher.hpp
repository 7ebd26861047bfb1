#pragma once

#include "buffers/modules/module.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "sensors/drivers/ros2/session.hpp"

namespace kelpie::ros2 {

// Shows RViz the map, and where the odometry's frame lies on it, as any ROS 2 mapper does.
class MapPublisher : public Module {
 public:
  static constexpr double kPeriodS = 0.1;

  MapPublisher(Ports& ports, std::shared_ptr<Session> session);

  void Cycle(double now_s) override;

 private:
  void PublishTransform(Node& node, double now_s);

  std::shared_ptr<Session> session_;
  Reader<Grid> map_;
  Reader<Pose> pose_;
  Queue<Odometry> odometry_;
  PoseHistory steady_{/*span_s=*/2};
  std::unique_ptr<Publisher> maps_;
  std::unique_ptr<Publisher> transforms_;
  double map_due_s_ = 0;
};

}  // namespace kelpie::ros2
