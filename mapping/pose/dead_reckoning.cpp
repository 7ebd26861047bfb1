#include "mapping/pose/dead_reckoning.hpp"

#include <utility>

namespace kelpie {

void DeadReckoning::Add(const Attitude& attitude) {
  gyro_.Add(attitude.stamp_s, {.yaw = attitude.yaw_rad});
  level_share_ = std::cos(attitude.pitch_rad);
}

Odometry DeadReckoning::Add(const Odometry& odometry) {
  constexpr double kGyroReachS = 0.1;  // The two devices do not report in step.
  Previous now{.tracks = odometry.pose};
  if (const std::optional<Pose2> gyro = gyro_.At(odometry.stamp_s, kGyroReachS)) {
    now.gyro_yaw_rad = gyro->yaw;
  }
  if (previous_) {
    Pose2 step = Between(previous_->tracks, now.tracks);
    step.x *= level_share_;
    if (now.gyro_yaw_rad && previous_->gyro_yaw_rad) {
      step.yaw = WrapAngle(*now.gyro_yaw_rad - *previous_->gyro_yaw_rad);
    }
    pose_ = pose_ * step;
  }
  previous_ = now;

  Odometry corrected = odometry;
  corrected.pose = pose_;
  return corrected;
}

DeadReckoningModule::DeadReckoningModule(Ports& ports)
    : attitudes_(ports.ReadAll(topics::kAttitude)),
      odometry_(ports.ReadAll(topics::kOdometry)),
      earlier_(ports.Read(topics::kDeadReckoning)),
      corrected_(ports.Write(topics::kDeadReckoning)) {}

void DeadReckoningModule::Cycle(double /*now_s*/) {
  if (!std::exchange(started_, true)) {
    if (const Sample<Odometry> earlier = earlier_.Latest()) {
      // About half of the longest time that a robot moves on, unrecorded, when its program dies.
      constexpr double kRolledOnS = 0.4;
      dead_reckoning_ = DeadReckoning(Advance(earlier->pose, earlier->twist, kRolledOnS));
      // These readings are in that pose already.
      odometry_.Drain();
      attitudes_.Drain();
    }
  }
  for (const auto& attitude : attitudes_.Drain()) dead_reckoning_.Add(*attitude);
  for (const auto& odometry : odometry_.Drain()) corrected_.Write(dead_reckoning_.Add(*odometry));
}

}  // namespace kelpie
