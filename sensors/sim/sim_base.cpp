#include "sensors/sim/sim_base.hpp"

namespace kelpie {

void SimBase::Spec::Declare(Options options) {
  options.Number("distance_error", distance_error, {0, 0.5}, "Greatest scale error in distance");
  options.Number("turn_error", turn_error, {0, 0.5}, "Greatest scale error in turning");
  options.Number("battery_minutes", battery_minutes, {0.1, 1e5}, "How long the battery lasts");
  options.Number("rate_hz", rate_hz, {5, 50}, "Readings a second; a Pioneer gives 10");
  mount_error.Declare(options.Section("mount_error"));
}

SimBase::SimBase(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      battery_s_(60 * spec.battery_minutes),
      random_(world_->seed(), "base"),
      distance_scale_(1 + spec.distance_error * random_.Uniform(-1, 1)),
      turn_scale_(1 + spec.turn_error * random_.Uniform(-1, 1)),
      ticker_(spec.rate_hz),
      error_(spec.mount_error.Draw(world_->seed(), "base")) {}

std::optional<Odometry> SimBase::Poll(double now_s) {
  // Slip is a random walk: these are its spreads after one metre and after one radian.
  constexpr double kSlipM = 0.01;
  constexpr double kSlipRad = 0.01;
  const std::optional<double> stamp_s = ticker_.Due(now_s);
  if (!stamp_s) return std::nullopt;

  const Truth truth = world_->At(*stamp_s);
  const double travel_m = truth.travel_m - last_.travel_m;
  const double turn_rad = truth.turn_rad - last_.turn_rad;
  last_ = truth;
  const Twist step{
      distance_scale_ * travel_m + random_.Normal(kSlipM * std::sqrt(std::abs(travel_m))),
      turn_scale_ * turn_rad +
          random_.Normal(kSlipRad * std::sqrt(std::abs(turn_rad) + std::abs(travel_m)))};
  pose_ = Advance(pose_, step, 1);

  const double charge = std::max(0.0, 1 - *stamp_s / battery_s_);
  if (charge == 0) Halt();
  const Pose2 frame{error_.x, error_.y, error_.yaw};
  return Odometry{
      .stamp_s = *stamp_s,
      .pose = Between(frame, pose_ * frame),
      .twist = {distance_scale_ * truth.twist.speed_mps, turn_scale_ * truth.twist.turn_radps},
      .stalled = truth.stalled,
      .battery_charge = static_cast<float>(charge)};
}

}  // namespace kelpie
