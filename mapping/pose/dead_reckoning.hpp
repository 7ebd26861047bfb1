#pragma once

#include <optional>

#include "buffers/modules/module.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// Takes distance from the tracks and heading from the gyro, because tracks skid in every turn.
// While the gyro is silent it takes both from the tracks.
class DeadReckoning {
 public:
  explicit DeadReckoning(const Pose2& start = {}) : pose_(start) {}

  void Add(const Attitude& attitude);

  // The same reading with the corrected pose, which is `start` for the first reading.
  Odometry Add(const Odometry& odometry);

 private:
  struct Previous {
    Pose2 tracks;
    std::optional<double> gyro_yaw_rad;
  };

  PoseHistory gyro_{/*span_s=*/2};
  std::optional<Previous> previous_;
  Pose2 pose_;
  double level_share_ = 1;  // Of what the tracks travel on a slope.
};

// Where `dead_reckoning` holds a value at its first cycle, as in a resumed mission, it carries on
// from that pose.
class DeadReckoningModule : public Module {
 public:
  explicit DeadReckoningModule(Ports& ports);
  void Cycle(double now_s) override;

 private:
  Queue<Attitude> attitudes_;
  Queue<Odometry> odometry_;
  Reader<Odometry> earlier_;
  Writer<Odometry> corrected_;
  DeadReckoning dead_reckoning_;
  bool started_ = false;
};

}  // namespace kelpie
