#pragma once

#include "dose_rate.hpp"
#include "schemas/options/options.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace geiger {

// The counter's twin in the simulator, near one source that shines through walls.
class SimGeigerCounter {
 public:
  using Reading = DoseRate;

  struct Spec {
    kelpie::Vec2 source;
    double strength = 100;

    void Declare(kelpie::Options options) {
      options.Number("x_m", source.x, {-1000, 1000}, "The source, on the floor plan");
      options.Number("y_m", source.y, {-1000, 1000}, "The source, on the floor plan");
      options.Number("strength", strength, {0, 1e6}, "The dose rate at one metre, in µSv/h");
    }
  };

  SimGeigerCounter(std::shared_ptr<kelpie::World> world, const Spec& spec)
      : world_(std::move(world)), spec_(spec) {}

  std::optional<DoseRate> Poll(double now_s) {
    constexpr double kNearestM = 0.1;
    const std::optional<double> stamp_s = ticker_.Due(now_s);
    if (!stamp_s) return std::nullopt;
    const double distance_m =
        std::max(kNearestM, Distance(world_->At(*stamp_s).pose.position(), spec_.source));
    return DoseRate{.stamp_s = *stamp_s,
                    .usv_per_h = static_cast<float>(spec_.strength / (distance_m * distance_m))};
  }

 private:
  std::shared_ptr<kelpie::World> world_;
  Spec spec_;
  kelpie::Ticker ticker_{/*rate_hz=*/1};
};

}  // namespace geiger
