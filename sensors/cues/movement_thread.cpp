#include "sensors/cues/movement_thread.hpp"

#include <utility>

namespace kelpie {

MovementThread::MovementThread(Ports& ports, const MovementOptions& options)
    : finder_(options),
      odometry_(ports.ReadAll(topics::kOdometry)),
      heads_(ports.ReadAll(topics::kHead)),
      images_(ports.Read(topics::kColorImage)),
      cues_(ports.Write(topics::kMotionCues)) {}

void MovementThread::Cycle(double /*now_s*/) {
  constexpr double kSettleS = 0.05;
  constexpr double kOdometryLifeS = 0.5;
  WatchOwnMotion();
  const Sample<ColorImage> image = images_.IfNew();
  if (!image || image->stamp_s < moved_s_ + kSettleS ||
      image->stamp_s > odometry_s_ + kOdometryLifeS) {
    return;
  }
  if (std::exchange(compared_s_, image->stamp_s) <= moved_s_) finder_.Restart();
  const Raster grey = DecodeJpeg(image->jpeg, Raster::Channels::grey, MovementFinder::kMaxWidthPx);
  if (auto regions = finder_.Add(grey)) {
    cues_.Write({.stamp_s = image->stamp_s,
                 .width = grey.width,
                 .height = grey.height,
                 .horizontal_fov_rad = image->horizontal_fov_rad,
                 .regions = std::move(*regions)});
  }
}

void MovementThread::WatchOwnMotion() {
  constexpr Twist kCreep{.speed_mps = 0.005, .turn_radps = 0.005};
  constexpr double kHeadPlayRad = 0.001;
  for (const auto& odometry : odometry_.Drain()) {
    odometry_s_ = odometry->stamp_s;
    if (std::abs(odometry->twist.speed_mps) > kCreep.speed_mps ||
        std::abs(odometry->twist.turn_radps) > kCreep.turn_radps) {
      moved_s_ = std::max(moved_s_, odometry->stamp_s);
    }
  }
  for (const auto& head : heads_.Drain()) {
    const Vec2 joints_rad{head->pan_rad, head->tilt_rad};
    if (Distance(joints_rad, head_rest_rad_) <= kHeadPlayRad) continue;
    head_rest_rad_ = joints_rad;
    moved_s_ = std::max(moved_s_, head->stamp_s);
  }
}

}  // namespace kelpie
