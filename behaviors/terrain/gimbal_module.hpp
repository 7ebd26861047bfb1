#pragma once

#include "behaviors/terrain/pid.hpp"
#include "buffers/modules/module.hpp"
#include "schemas/messages/operator.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct GimbalOptions {
  PidGains gains{.proportional = 14, .integral = 8, .derivative = 0.2, .most_integrated = 0.1};
  double sweep_s = 3;
  double sweep_down_deg = 45;
  double sweep_up_deg = 15;
  double sweep_every_m = 0;

  void Declare(Options options);
};

// Robbie's section 2.1: keeps the front laser level, and nods it through a 3D sweep on demand. On a
// robot without a gimbal it only refuses sweeps. During a stop the joints stand still.
class GimbalModule : public Module {
 public:
  static constexpr double kPeriodS = 0.02;

  GimbalModule(Ports& ports, const GimbalOptions& options);
  void Cycle(double now_s) override;

 private:
  void Rest(bool is_ordered);
  bool IsSweepDue();
  double SweepPitchRad(double now_s);
  void Report(Progress progress, std::string reason);

  GimbalOptions options_;
  Pid roll_;
  Pid pitch_;
  std::optional<double> sweep_start_s_;
  std::optional<Vec2> swept_at_;
  std::uint64_t serial_ = 0;

  Reader<GimbalState> joints_;
  Reader<Attitude> attitude_;
  Reader<Odometry> odometry_;
  Reader<Status> drive_;
  Reader<SweepCommand> sweep_command_;
  Writer<GimbalCommand> command_;
  Writer<SweepStatus> status_;
};

}  // namespace kelpie
