#include "mapping/pose/head_tracker.hpp"

namespace kelpie {

void HeadTracker::Update() {
  for (const auto& head : states_.Drain()) {
    joints_.Add(head->stamp_s, {head->pan_rad, head->tilt_rad});
    position_ = head->position;
    moves_ = head->max_pan_rad > 0 && head->max_tilt_rad > 0;
  }
}

std::optional<Camera> HeadTracker::CameraAt(double stamp_s, Camera::Optics optics,
                                            const Pose2& robot, const Stance& stance) const {
  constexpr double kJointsReachS = 0.1;  // The head and its cameras do not report in step.
  const std::optional<Pose2> joints = joints_.At(stamp_s, kJointsReachS);
  if (!joints) return std::nullopt;
  return Camera(optics, robot, position_, joints->x, joints->y, stance);
}

}  // namespace kelpie
