#include "mapping/pose/pose_module.hpp"

#include <utility>

namespace kelpie {

PoseModule::PoseModule(Ports& ports)
    : fixes_(ports.ReadAll(topics::kPoseFix)),
      earlier_(ports.Read(topics::kPose)),
      dead_reckoning_(ports.Read(topics::kDeadReckoning)),
      attitude_(ports.Read(topics::kAttitude)),
      pose_(ports.Write(topics::kPose)) {}

void PoseModule::Cycle(double /*now_s*/) {
  if (!std::exchange(started_, true)) Resume();
  const Sample<Odometry> odometry = dead_reckoning_.Latest();
  const double unaided_turn_rad = odometry ? odometry->unaided_turn_rad : 0;
  TakeFixes(unaided_turn_rad);
  if (!fix_ && !odometry) return;
  // Until the first fix, dead reckoning is all there is.
  const PoseFix fix = fix_ ? *fix_ : PoseFix{.stamp_s = -1, .has_odometry = true};

  StampedPose local{fix.stamp_s, fix.local};
  if (fix.has_odometry && odometry && odometry->stamp_s > fix.stamp_s) {
    local = {odometry->stamp_s, fix.local * Between(fix.odometry, odometry->pose)};
  }
  if (local.stamp_s == published_s_) return;  // No news must look stale.
  published_s_ = local.stamp_s;

  const Pose2 in_map = fix.map_from_local * local.pose;
  const PoseUncertainty uncertainty =
      uncertainty_.CarriedTo(local.stamp_s, local.pose, unaided_turn_rad);
  pose_.Write({.stamp_s = local.stamp_s,
               .x = in_map.x,
               .y = in_map.y,
               .yaw = in_map.yaw,
               .local = local.pose,
               .fix_stamp_s = fix.stamp_s,
               .uncertainty_m = static_cast<float>(uncertainty.position_m()),
               .uncertainty_rad = static_cast<float>(uncertainty.heading_rad())});
}

// The fixes of a resumed mission's past are in its last pose already.
void PoseModule::Resume() {
  const Sample<Pose> earlier = earlier_.Latest();
  if (!earlier || earlier->uncertainty_m == 0) return;
  uncertainty_ = PoseUncertainty(earlier->uncertainty_m, earlier->uncertainty_rad);
  for (const Sample<PoseFix>& fix : fixes_.Drain()) fix_ = fix;
}

void PoseModule::TakeFixes(double unaided_turn_rad) {
  constexpr double kPatienceS = 1;
  if (const Sample<Attitude> attitude = attitude_.Latest()) {
    uncertainty_.SetTilt(Length({attitude->roll_rad, attitude->pitch_rad}));
  }
  for (const Sample<PoseFix>& fix : fixes_.Drain()) {
    fix_ = fix;
    uncertainty_.Add(*fix, unaided_turn_rad);
    poor_since_s_ =
        fix->poor_match ? std::optional(poor_since_s_.value_or(fix->stamp_s)) : std::nullopt;
  }
  const bool is_lost = poor_since_s_ && fix_->stamp_s - *poor_since_s_ > kPatienceS;
  set_fault(is_lost ? "the laser's scans do not fit the map, and are left out" : "");
}

}  // namespace kelpie
