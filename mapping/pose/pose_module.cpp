#include "mapping/pose/pose_module.hpp"

namespace kelpie {

PoseModule::PoseModule(Ports& ports)
    : fixes_(ports.Read(topics::kPoseFix)),
      dead_reckoning_(ports.Read(topics::kDeadReckoning)),
      pose_(ports.Write(topics::kPose)) {}

void PoseModule::Cycle(double /*now_s*/) {
  const Sample<PoseFix> latest_fix = fixes_.Latest();
  const Sample<Odometry> odometry = dead_reckoning_.Latest();
  if (!latest_fix && !odometry) return;
  // Until the first fix, dead reckoning is all there is.
  const PoseFix fix = latest_fix ? *latest_fix : PoseFix{.stamp_s = -1, .has_odometry = true};

  StampedPose local{fix.stamp_s, fix.local};
  if (fix.has_odometry && odometry && odometry->stamp_s > fix.stamp_s) {
    local = {odometry->stamp_s, fix.local * Between(fix.odometry, odometry->pose)};
  }
  if (local.stamp_s == published_s_) return;  // No news must look stale.
  published_s_ = local.stamp_s;

  const Pose2 in_map = fix.map_from_local * local.pose;
  pose_.Write({.stamp_s = local.stamp_s,
               .x = in_map.x,
               .y = in_map.y,
               .yaw = in_map.yaw,
               .local = local.pose,
               .fix_stamp_s = fix.stamp_s});
}

}  // namespace kelpie
