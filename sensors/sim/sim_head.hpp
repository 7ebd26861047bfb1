#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// The pan-tilt unit.
class SimHead {
 public:
  using Reading = HeadState;
  using Command = HeadCommand;

  struct Spec {
    double max_pan_deg = 135;
    double max_tilt_deg = 45;
    double rate_degps = 90;
    double rate_hz = 50;
    MountError mount_error;

    void Declare(Options options) {
      options.Number("max_pan_deg", max_pan_deg, {0, 180}, "To either side");
      options.Number("max_tilt_deg", max_tilt_deg, {0, 80}, "Up and down");
      options.Number("rate_degps", rate_degps, {1, 720}, "How fast it turns");
      options.Number("rate_hz", rate_hz, {1, 50}, "Readings a second");
      mount_error.Declare(options.Section("mount_error"));
    }
  };

  SimHead(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        state_{.position = World::kHeadPosition,
               .max_pan_rad = Radians(spec.max_pan_deg),
               .max_tilt_rad = Radians(spec.max_tilt_deg),
               .rate_radps = Radians(spec.rate_degps)},
        ticker_(spec.rate_hz),
        error_(spec.mount_error.Draw(world_->seed(), "head")) {
    state_.position = state_.position - Vec3{error_.x, error_.y, error_.z};
  }

  std::optional<HeadState> Poll(double now_s) {
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const Truth truth = world_->At(*stamp_s);
    state_.stamp_s = *stamp_s;
    state_.pan_rad = truth.pan_rad - error_.yaw;
    state_.tilt_rad = truth.tilt_rad + error_.pitch;
    return state_;
  }

  void Apply(const HeadCommand& command) {
    world_->TurnHead(
        std::clamp(command.pan_rad, -state_.max_pan_rad, state_.max_pan_rad) + error_.yaw,
        std::clamp(command.tilt_rad, -state_.max_tilt_rad, state_.max_tilt_rad) - error_.pitch,
        state_.rate_radps);
  }

  void Halt() { world_->TurnHead(0, 0, /*rate_radps=*/0); }

 private:
  std::shared_ptr<World> world_;
  HeadState state_;
  Ticker ticker_;
  Mount error_;  // Of its place, and of the joints' zeros.
};

}  // namespace kelpie
