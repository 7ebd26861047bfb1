#pragma once

#include "buffers/modules/module.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Publishes the robot's present pose: the mapper's last fix, carried forward by dead reckoning. So
// the pose is as fresh as odometry, however busy the mapper is.
class PoseModule : public Module {
 public:
  explicit PoseModule(Ports& ports);
  void Cycle(double now_s) override;

 private:
  Reader<PoseFix> fixes_;
  Reader<Odometry> dead_reckoning_;
  Writer<Pose> pose_;
  double published_s_ = -1;
};

}  // namespace kelpie
