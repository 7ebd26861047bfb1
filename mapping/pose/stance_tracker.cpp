#include "mapping/pose/stance_tracker.hpp"

namespace kelpie {
namespace {

// Beyond the newest value it holds that one: a trend in noise must not be continued.
Pose2 HeldAt(const PoseHistory& history, double stamp_s) {
  if (history.empty()) return {};
  return history.At(stamp_s).value_or(history.newest().pose);
}

}  // namespace

Stance StanceOf(double roll_rad, double pitch_rad, double height_m) {
  constexpr double kLevelRad = Radians(0.9);
  if (Length({roll_rad, pitch_rad}) < kLevelRad) return {.height_m = height_m};
  return {height_m, roll_rad, pitch_rad};
}

StanceTracker::StanceTracker(Ports& ports)
    : attitudes_(ports.ReadAll(topics::kAttitude)),
      elevations_(ports.ReadAll(topics::kElevation)),
      gimbal_(ports.ReadAll(topics::kGimbal)) {}

// Floors are level on average, so the running mean of all small tilts is that of the gyro's mount.
Vec2 StanceTracker::Calibrated(Vec2 tilt_rad) {
  constexpr double kMountRad = Radians(1.5);
  constexpr int kReadingsRemembered = 3000;
  if (Length(tilt_rad) < kMountRad) {
    level_readings_ = std::min(level_readings_ + 1, kReadingsRemembered);
    mount_rad_ = mount_rad_ + 1.0 / level_readings_ * (tilt_rad - mount_rad_);
  }
  return tilt_rad - mount_rad_;
}

void StanceTracker::Update() {
  for (const auto& at : attitudes_.Drain()) {
    const Vec2 tilt_rad = Calibrated({at->roll_rad, at->pitch_rad});
    tilt_.Add(at->stamp_s, {tilt_rad.x, tilt_rad.y});
  }
  for (const auto& at : elevations_.Drain()) height_.Add(at->stamp_s, {at->height_m});
  for (const auto& at : gimbal_.Drain()) joints_.Add(at->stamp_s, {at->roll_rad, at->pitch_rad});
}

Stance StanceTracker::At(double stamp_s) const {
  const Pose2 tilt = HeldAt(tilt_, stamp_s);
  return StanceOf(tilt.x, tilt.y, HeldAt(height_, stamp_s).x);
}

Pose3 StanceTracker::LaserAt(double stamp_s, const Mount& mount) const {
  const Pose2 joints = HeldAt(joints_, stamp_s);
  const Stance turned = StanceOf(joints.x, joints.y);
  return Pose3::Of(mount) * Pose3::Of({.roll = turned.roll_rad, .pitch = turned.pitch_rad});
}

}  // namespace kelpie
