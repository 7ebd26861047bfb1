#pragma once

#include <memory>

#include "schemas/messages/terrain.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// Two servos under the front laser, as on Robbie. They take up a new rate with a short lag.
class SimGimbal {
 public:
  using Reading = GimbalState;
  using Command = GimbalCommand;

  struct Spec {
    double rate_degps = 240;
    double rate_hz = 50;
    MountError mount_error;

    void Declare(Options options) {
      options.Number("rate_degps", rate_degps, {1, 720}, "How fast each joint turns");
      options.Number("rate_hz", rate_hz, {1, 50}, "Readings a second");
      mount_error.Declare(options.Section("mount_error"));
    }
  };

  SimGimbal(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        max_radps_(Radians(spec.rate_degps)),
        ticker_(spec.rate_hz),
        error_(spec.mount_error.Draw(world_->seed(), "gimbal")) {}

  std::optional<GimbalState> Poll(double now_s) {
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const Truth truth = world_->At(*stamp_s);
    return GimbalState{.stamp_s = *stamp_s,
                       .roll_rad = truth.gimbal_roll_rad - error_.roll,
                       .pitch_rad = truth.gimbal_pitch_rad - error_.pitch,
                       .max_angle_rad = World::kGimbalLimitRad};
  }

  void Apply(const GimbalCommand& command) {
    world_->TurnGimbal(std::clamp(command.roll_radps, -max_radps_, max_radps_),
                       std::clamp(command.pitch_radps, -max_radps_, max_radps_));
  }

  void Halt() { world_->TurnGimbal(0, 0); }

 private:
  std::shared_ptr<World> world_;
  double max_radps_;
  Ticker ticker_;
  Mount error_;  // Of the joints' zeros.
};

}  // namespace kelpie
