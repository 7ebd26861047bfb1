#pragma once

#include <memory>

#include "schemas/messages/terrain.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A pair of tracked arms at the rear, as on the Rugbot. Stowed, they stand upright in the outline.
class SimFlippers {
 public:
  using Reading = FlipperState;
  using Command = BaseCommand;

  struct Spec {
    double length_m = 0.2;
    double rate_degps = 90;
    double rate_hz = 10;
    MountError mount_error;

    void Declare(Options options) {
      options.Number("length_m", length_m, {0.05, 1}, "How far they reach behind the tracks");
      options.Number("rate_degps", rate_degps, {1, 360}, "How fast they swing");
      options.Number("rate_hz", rate_hz, {1, 50}, "Readings a second");
      mount_error.Declare(options.Section("mount_error"));
    }
  };

  SimFlippers(std::shared_ptr<World> world, const Spec& spec)
      : world_(std::move(world)),
        spec_(spec),
        ticker_(spec.rate_hz),
        error_(spec.mount_error.Draw(world_->seed(), "flippers")) {}

  std::optional<FlipperState> Poll(double now_s) {
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    return FlipperState{.stamp_s = *stamp_s,
                        .angle_rad = world_->At(*stamp_s).flipper_rad - error_.pitch,
                        .stowed_rad = World::kFlippersStowedRad - error_.pitch};
  }

  void Apply(const BaseCommand& command) {
    world_->SwingFlippers(spec_.length_m,
                          Radians(spec_.rate_degps) * std::clamp(command.flipper_rate, -1.F, 1.F));
  }

  void Halt() { world_->SwingFlippers(spec_.length_m, /*rate_radps=*/0); }

 private:
  std::shared_ptr<World> world_;
  Spec spec_;
  Ticker ticker_;
  Mount error_;  // Of the joint's zero.
};

}  // namespace kelpie
