#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// An attitude sensor whose yaw starts at zero and drifts, differently in each run.
class SimGyro {
 public:
  using Reading = Attitude;

  struct Spec {
    double drift_deg_per_minute = 2;

    void Declare(Options options) {
      options.Number("drift_deg_per_minute", drift_deg_per_minute, {0, 60}, "Greatest yaw drift");
    }
  };

  SimGyro(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        random_(world_->seed(), "gyro"),
        drift_radps_(Radians(spec.drift_deg_per_minute) / 60 * random_.Uniform(-1, 1)) {}

  std::optional<Attitude> Poll(double now_s) {
    constexpr double kTiltNoiseRad = Radians(0.2);
    constexpr double kYawNoiseRad = Radians(0.05);
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const Truth truth = world_->At(*stamp_s);
    const double yaw_rad = truth.turn_rad + drift_radps_ * *stamp_s;
    return Attitude{.stamp_s = *stamp_s,
                    .roll_rad = truth.stance.roll_rad + random_.Normal(kTiltNoiseRad),
                    .pitch_rad = truth.stance.pitch_rad + random_.Normal(kTiltNoiseRad),
                    .yaw_rad = WrapAngle(yaw_rad + random_.Normal(kYawNoiseRad))};
  }

 private:
  std::shared_ptr<World> world_;
  Random random_;
  double drift_radps_;
  Ticker ticker_{/*rate_hz=*/50};
};

}  // namespace kelpie
