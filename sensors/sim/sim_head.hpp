#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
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

    void Declare(Options options) {
      options.Number("max_pan_deg", max_pan_deg, {0, 180}, "To either side");
      options.Number("max_tilt_deg", max_tilt_deg, {0, 80}, "Up and down");
      options.Number("rate_degps", rate_degps, {1, 720}, "How fast it turns");
    }
  };

  SimHead(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        state_{.position = World::kHeadPosition,
               .max_pan_rad = Radians(spec.max_pan_deg),
               .max_tilt_rad = Radians(spec.max_tilt_deg),
               .rate_radps = Radians(spec.rate_degps)} {}

  std::optional<HeadState> Poll(double now_s) {
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const Truth truth = world_->At(*stamp_s);
    state_.stamp_s = *stamp_s;
    state_.pan_rad = truth.pan_rad;
    state_.tilt_rad = truth.tilt_rad;
    return state_;
  }

  void Apply(const HeadCommand& command) {
    world_->TurnHead(std::clamp(command.pan_rad, -state_.max_pan_rad, state_.max_pan_rad),
                     std::clamp(command.tilt_rad, -state_.max_tilt_rad, state_.max_tilt_rad),
                     state_.rate_radps);
  }

  void Halt() { world_->TurnHead(0, 0, /*rate_radps=*/0); }

 private:
  std::shared_ptr<World> world_;
  HeadState state_;
  Ticker ticker_{/*rate_hz=*/50};
};

}  // namespace kelpie
