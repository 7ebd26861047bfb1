#include "mapping/pose/dead_reckoning.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {

void DeadReckoning::Add(const Attitude& attitude) {
  gyro_.Add(attitude.stamp_s, {.yaw = attitude.yaw_rad});
  level_share_ = std::cos(attitude.pitch_rad);
  if (Length({attitude.roll_rad, attitude.pitch_rad}) > Radians(3)) since_tilt_m_ = 0;
}

Odometry DeadReckoning::Add(const Odometry& odometry) {
  constexpr double kGyroReachS = 0.1;  // The two devices do not report in step.
  constexpr double kRetraceS = 4;
  constexpr double kBaseLengthM = 0.5;  // What tilted the robot lies under it for so long.
  constexpr std::size_t kMostLegs = 4000;
  Previous now{.stamp_s = odometry.stamp_s, .tracks = odometry.pose};
  if (const std::optional<Pose2> gyro = gyro_.At(odometry.stamp_s, kGyroReachS)) {
    now.gyro_yaw_rad = gyro->yaw;
  }
  if (previous_) {
    Pose2 step = Between(previous_->tracks, now.tracks);
    step.x *= level_share_;
    HeadingFilter::Step measured{std::max(0.0, now.stamp_s - previous_->stamp_s), step,
                                 odometry.twist};
    measured.is_rough = since_tilt_m_ < kBaseLengthM;
    since_tilt_m_ += Length(step.position());
    if (now.gyro_yaw_rad && previous_->gyro_yaw_rad) {
      measured.gyro_turn_rad = WrapAngle(*now.gyro_yaw_rad - *previous_->gyro_yaw_rad);
    }
    const std::optional<double> turn_rad = heading_.Add(measured);
    if (heading_.is_contradicted()) RetraceByTracks();
    unfixed_.push_back({now.stamp_s, pose_, step});
    while (unfixed_.size() > kMostLegs || now.stamp_s - unfixed_.front().stamp_s > kRetraceS) {
      unfixed_.pop_front();
    }
    if (!turn_rad) {
      unaided_turn_rad_ += std::abs(step.yaw);
      unfixed_.clear();
    }
    step.yaw = turn_rad.value_or(step.yaw);
    pose_ = pose_ * step;
  }
  previous_ = now;

  Odometry corrected = odometry;
  corrected.pose = pose_;
  corrected.unaided_turn_rad = unaided_turn_rad_;
  return corrected;
}

void DeadReckoning::NoteFix(double stamp_s) {
  while (!unfixed_.empty() && unfixed_.front().stamp_s <= stamp_s) unfixed_.pop_front();
}

// The gyro lied for a while before that could be told.
void DeadReckoning::RetraceByTracks() {
  if (!unfixed_.empty()) pose_ = unfixed_.front().from;
  for (const Leg& leg : std::exchange(unfixed_, {})) {
    pose_ = pose_ * leg.by_tracks;
    unaided_turn_rad_ += std::abs(leg.by_tracks.yaw);
  }
}

DeadReckoningModule::DeadReckoningModule(Ports& ports, Source source)
    : source_(source),
      attitudes_(ports.ReadAll(topics::kAttitude)),
      odometry_(ports.ReadAll(topics::kOdometry)),
      earlier_(ports.Read(topics::kDeadReckoning)),
      fixes_(ports.Read(topics::kPoseFix)),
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
  if (const Sample<PoseFix> fix = fixes_.IfNew(); fix && !fix->poor_match) {
    dead_reckoning_.NoteFix(fix->stamp_s);
  }
  for (const auto& attitude : attitudes_.Drain()) dead_reckoning_.Add(*attitude);
  for (const auto& odometry : odometry_.Drain()) corrected_.Write(dead_reckoning_.Add(*odometry));
  const bool is_fault = source_ == Source::robot && dead_reckoning_.gyro_is_contradicted();
  set_fault(is_fault ? "the gyro contradicts the tracks, and is left out" : "");
}

}  // namespace kelpie
