#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/pose/internal/pose_uncertainty.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Publishes the robot's present pose: the mapper's last fix, carried forward by dead reckoning. So
// the pose is as fresh as odometry, however busy the mapper is. It keeps the pose's uncertainty
// too, and states a fault while the mapper can place no scan.
class PoseModule : public Module {
 public:
  explicit PoseModule(Ports& ports);
  void Cycle(double now_s) override;

 private:
  void Resume();
  void TakeFixes(double unaided_turn_rad);

  Queue<PoseFix> fixes_;
  Reader<Pose> earlier_;
  Reader<Odometry> dead_reckoning_;
  Reader<Attitude> attitude_;
  Writer<Pose> pose_;
  Sample<PoseFix> fix_;
  PoseUncertainty uncertainty_;
  std::optional<double> poor_since_s_;
  bool started_ = false;
  double published_s_ = -1;
};

}  // namespace kelpie
