#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// An attitude sensor whose yaw starts at zero and drifts with its bias, differently in each run.
class SimGyro {
 public:
  using Reading = Attitude;

  struct Spec {
    double drift_deg_per_minute = 2;
    double bias_degps = 0;
    double rate_hz = 50;
    MountError mount_error;

    void Declare(Options options) {
      options.Number("drift_deg_per_minute", drift_deg_per_minute, {0, 60}, "Greatest yaw drift");
      options.Number("bias_degps", bias_degps, {0, 5}, "Greatest bias of its rate of turn");
      options.Number("rate_hz", rate_hz, {1, 50}, "Readings a second");
      mount_error.Declare(options.Section("mount_error"));
    }
  };

  SimGyro(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        random_(world_->seed(), "gyro"),
        drift_radps_(Radians(spec.drift_deg_per_minute) / 60 * random_.Uniform(-1, 1) +
                     Radians(spec.bias_degps) * Random(world_->seed(), "gyro bias").Uniform(-1, 1)),
        ticker_(spec.rate_hz),
        mount_(Pose3::Of(spec.mount_error.Draw(world_->seed(), "gyro"))) {}

  std::optional<Attitude> Poll(double now_s) {
    constexpr double kTiltNoiseRad = Radians(0.2);
    constexpr double kYawNoiseRad = Radians(0.05);
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const Truth truth = world_->At(*stamp_s);
    const Pose3 sensor = Pose3::Of(truth.pose, truth.stance) * mount_;
    const double start_rad = world_->arena().start.yaw + Bearing(mount_.forward.xy());
    const double yaw_rad = Bearing(sensor.forward.xy()) - start_rad + drift_radps_ * *stamp_s;
    const double roll_rad = std::atan2(sensor.left.z, sensor.up.z);
    const double pitch_rad = std::atan2(-sensor.forward.z, Length(sensor.forward.xy()));
    return Attitude{.stamp_s = *stamp_s,
                    .roll_rad = roll_rad + random_.Normal(kTiltNoiseRad),
                    .pitch_rad = pitch_rad + random_.Normal(kTiltNoiseRad),
                    .yaw_rad = WrapAngle(yaw_rad + random_.Normal(kYawNoiseRad))};
  }

 private:
  std::shared_ptr<World> world_;
  Random random_;
  double drift_radps_;
  Ticker ticker_;
  Pose3 mount_;
};

}  // namespace kelpie
