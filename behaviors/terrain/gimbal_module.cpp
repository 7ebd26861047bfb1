#include "behaviors/terrain/gimbal_module.hpp"

#include "schemas/geometry/space.hpp"

namespace kelpie {

void GimbalOptions::Declare(Options options) {
  options.Number("proportional", gains.proportional, {0, 100},
                 "Joint rate for each radian off level");
  options.Number("integral", gains.integral, {0, 1000}, "The same for the error's integral");
  options.Number("derivative", gains.derivative, {0, 10}, "The same for its rate");
  options.Number("sweep_s", sweep_s, {0.5, 60}, "How long a 3D sweep takes");
  options.Number("sweep_down_deg", sweep_down_deg, {0, 80}, "Where it starts");
  options.Number("sweep_up_deg", sweep_up_deg, {0, 80}, "Where it ends");
  options.Number("sweep_every_m", sweep_every_m, {0, 100},
                 "Autonomy sweeps this far from the last place; 0 for never");
}

GimbalModule::GimbalModule(Ports& ports, const GimbalOptions& options)
    : options_(options),
      roll_(options.gains),
      pitch_(options.gains),
      joints_(ports.Read(topics::kGimbal)),
      attitude_(ports.Read(topics::kAttitude)),
      odometry_(ports.Read(topics::kDeadReckoning)),
      drive_(ports.Read(topics::kStatus)),
      sweep_command_(ports.Read(topics::kSweepCommand)),
      command_(ports.Write(topics::kGimbalCommand)),
      status_(ports.Write(topics::kSweepStatus)) {}

void GimbalModule::Cycle(double now_s) {
  constexpr double kInputLifeS = 0.2;
  const Sample<SweepCommand> order = sweep_command_.Latest();
  const bool is_ordered = order && std::exchange(serial_, order->serial) != order->serial;
  if (const Sample<Status> drive = drive_.Latest(); drive && drive->mode == Mode::stopped) {
    Rest(is_ordered);
    return;
  }
  const Sample<GimbalState> joints = joints_.Latest();
  const Sample<Attitude> attitude = attitude_.Latest();
  if (joints.AgeS(now_s) > kInputLifeS || attitude.AgeS(now_s) > kInputLifeS) {
    if (std::exchange(sweep_start_s_, std::nullopt) || is_ordered) {
      Report(Progress::error, "a sweep needs a working gimbal and gyro");
    }
    return;
  }
  if (is_ordered || (!sweep_start_s_ && IsSweepDue())) {
    sweep_start_s_ = now_s;
    Report(Progress::executing, "sweeping");
  }

  const Pose3 laser = Pose3::Of({.roll = attitude->roll_rad, .pitch = attitude->pitch_rad}) *
                      Pose3::Of({.roll = joints->roll_rad, .pitch = joints->pitch_rad});
  const double pitch_rad = -std::asin(laser.forward.z);
  const double roll_rad = std::asin(laser.left.z);
  command_.Write({.roll_radps = roll_.Step(-roll_rad, kPeriodS),
                  .pitch_radps = pitch_.Step(SweepPitchRad(now_s) - pitch_rad, kPeriodS)});
}

// Not even levelling goes on: somebody may have a hand in the joints.
void GimbalModule::Rest(bool is_ordered) {
  if (std::exchange(sweep_start_s_, std::nullopt) || is_ordered) {
    Report(Progress::error, "the robot is stopped; release it first");
  }
  roll_ = pitch_ = Pid(options_.gains);
  if (joints_.Latest()) command_.Write(GimbalCommand{});
}

bool GimbalModule::IsSweepDue() {
  const Sample<Odometry> odometry = odometry_.Latest();
  const Sample<Status> drive = drive_.Latest();
  if (options_.sweep_every_m == 0 || !odometry || !drive || drive->mode != Mode::autonomous)
    return false;
  if (swept_at_ && Distance(*swept_at_, odometry->pose.position()) < options_.sweep_every_m)
    return false;
  swept_at_ = odometry->pose.position();
  return true;
}

// It dips while the robot brakes, rises evenly, and comes back to level.
double GimbalModule::SweepPitchRad(double now_s) {
  constexpr double kDipS = 0.8;
  constexpr double kReturnS = 0.3;
  if (!sweep_start_s_) return 0;
  const double rising_s = now_s - *sweep_start_s_ - kDipS;
  if (rising_s <= options_.sweep_s) {
    return Radians(std::lerp(options_.sweep_down_deg, -options_.sweep_up_deg,
                             std::max(0.0, rising_s / options_.sweep_s)));
  }
  if (rising_s > options_.sweep_s + kReturnS) {
    sweep_start_s_.reset();
    Report(Progress::done, "swept");
  }
  return 0;
}

void GimbalModule::Report(Progress progress, std::string reason) {
  status_.Write({.echo = {serial_, progress},
                 .sweeping = sweep_start_s_.has_value(),
                 .reason = std::move(reason)});
}

}  // namespace kelpie
