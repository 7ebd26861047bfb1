#include "sensors/view_watch.hpp"

namespace kelpie {

ViewWatch::ViewWatch(Ports& ports)
    : odometry_(ports.Read(topics::kOdometry)),
      attitude_(ports.Read(topics::kAttitude)),
      head_(ports.Read(topics::kHead)) {}

ViewShift ViewWatch::NotePicture(double stamp_s, bool repeats) {
  constexpr double kMarkLifeS = 1;  // So that a gyro's drift never adds up to a turn.
  const Sight now{stamp_s, odometry_.Latest(), attitude_.Latest(), head_.Latest()};
  const ViewShift shift = repeats ? ShiftBetween(marked_, now) : ViewShift{};
  if (!repeats || stamp_s - marked_.stamp_s >= kMarkLifeS) marked_ = now;
  return shift;
}

ViewShift ViewWatch::ShiftBetween(const Sight& from, const Sight& to) {
  constexpr double kClearTurnRad = Radians(3);  // Beyond a servo's play, and several pixels.
  constexpr double kClearAdvanceM = 0.05;
  const Pose2 step =
      from.odometry && to.odometry ? Between(from.odometry->pose, to.odometry->pose) : Pose2{};
  // Tracks also count while they spin, or are off the ground.
  double turn_rad =
      from.attitude && to.attitude ? to.attitude->yaw_rad - from.attitude->yaw_rad : step.yaw;
  double tilt_rad = 0;
  Vec2 line_of_sight{1, 0};
  // A thermopile reports its sweep as a head without a range, which carries no other camera.
  if (from.head && to.head && to.head->max_pan_rad + to.head->max_tilt_rad > 0) {
    turn_rad += to.head->pan_rad - from.head->pan_rad;
    tilt_rad = to.head->tilt_rad - from.head->tilt_rad;
    line_of_sight = Direction(from.head->pan_rad);
  }
  return {.has_turned = Length({WrapAngle(turn_rad), tilt_rad}) > kClearTurnRad,
          .has_advanced = std::abs(Dot(step.position(), line_of_sight)) > kClearAdvanceM};
}

}  // namespace kelpie
