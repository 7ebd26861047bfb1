#include "sensors/drivers/common/attitude_estimator.hpp"

#include <utility>

#include <Eigen/Geometry>

namespace kelpie {

void DeclareHeading(Options options, HeadingFrom& heading) {
  options.Choice("heading", heading, {"rates", "orientation"},
                 "Sum the gyro's rates where there are any, or trust the sensor's own heading");
}

std::optional<Attitude> AttitudeEstimator::Add(const InertialSample& sample, const Mount& mount,
                                               double stamp_s) {
  using Eigen::AngleAxisd;
  using Eigen::Vector3d;
  constexpr double kLongestStepS = 0.5;  // After a gap, the sensor may have restarted.
  constexpr double kSettleS = 0.5;       // Evens out the robot's own accelerations.
  if (!sample.orientation && !sample.turn_radps) return std::nullopt;

  const Eigen::Quaterniond base_from_sensor = AngleAxisd(mount.yaw, Vector3d::UnitZ()) *
                                              AngleAxisd(mount.pitch, Vector3d::UnitY()) *
                                              AngleAxisd(mount.roll, Vector3d::UnitX());
  const auto in_base = [&](Vec3 v) { return base_from_sensor * Vector3d(v.x, v.y, v.z); };
  const double step_s = stamp_s - std::exchange(stamp_s_, stamp_s).value_or(-INFINITY);

  Vector3d up(up_.x, up_.y, up_.z);
  std::optional<double> sensor_yaw_rad;
  if (sample.orientation) {
    const auto [w, x, y, z] = *sample.orientation;
    const Eigen::Matrix3d world_from_base =
        (Eigen::Quaterniond(w, x, y, z).normalized() * base_from_sensor.inverse()).matrix();
    up = world_from_base.row(2);
    sensor_yaw_rad = std::atan2(world_from_base(1, 0), world_from_base(0, 0));
  } else if (sample.acceleration_mps2 && *sample.acceleration_mps2 != Vec3{}) {
    const Vector3d felt = in_base(*sample.acceleration_mps2).normalized();
    up = (up + std::min(1.0, step_s / kSettleS) * (felt - up)).normalized();
  }
  up_ = {up.x(), up.y(), up.z()};

  has_rates_ = has_rates_ || (sample.turn_radps && *sample.turn_radps != Vec3{});
  const double earlier_radps = turn_radps_;
  if (sample.turn_radps) {
    const Vector3d turn = in_base(*sample.turn_radps);
    turn_radps_ = (turn.y() * up.y() + turn.z() * up.z()) / std::max(0.01, 1 - up.x() * up.x());
  }
  const std::optional<double> earlier_yaw_rad = std::exchange(sensor_yaw_rad_, sensor_yaw_rad);
  if (step_s < kLongestStepS) {
    const bool sums_rates = has_rates_ && heading_ == HeadingFrom::rates;
    yaw_rad_ = WrapAngle(yaw_rad_ + (!sums_rates && sensor_yaw_rad && earlier_yaw_rad
                                         ? *sensor_yaw_rad - *earlier_yaw_rad
                                         : (earlier_radps + turn_radps_) / 2 * step_s));
  }
  return Attitude{.stamp_s = stamp_s,
                  .roll_rad = std::atan2(up.y(), up.z()),
                  .pitch_rad = std::asin(std::clamp(-up.x(), -1.0, 1.0)),
                  .yaw_rad = yaw_rad_};
}

}  // namespace kelpie
