#include "sensors/sim/sim_co2_sensor.hpp"

#include <utility>

#include "sensors/sim/sight.hpp"

namespace kelpie {

void SimCo2Sensor::Spec::Declare(Options options) {
  options.Number("rate_hz", rate_hz, {0.1, 20}, "Readings a second");
  options.Number("lag_s", lag_s, {0.01, 600}, "The time in which it follows 63 % of a change");
  options.Number("noise_ppm", noise_ppm, {0, 500}, "Standard deviation of a reading");
  mount_error.Declare(options.Section("mount_error"));
}

SimCo2Sensor::SimCo2Sensor(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      spec_(spec),
      random_(world_->seed(), "co2"),
      ticker_(spec.rate_hz),
      air_ppm_(random_.Uniform(420, 700)),
      inlet_(spec.mount_error.Draw(world_->seed(), "co2").position()) {}

std::optional<Co2Reading> SimCo2Sensor::Poll(double now_s) {
  const std::optional<double> stamp_s = ticker_.Due(now_s);
  if (!stamp_s) return std::nullopt;
  const double elapsed_s = *stamp_s - std::exchange(read_s_, *stamp_s);
  breath_ppm_ = std::lerp(BreathPpm(world_->At(*stamp_s).pose * inlet_), breath_ppm_,
                          std::exp(-elapsed_s / spec_.lag_s));
  const double ppm = air_ppm_ + breath_ppm_ + random_.Normal(spec_.noise_ppm);
  return Co2Reading{.stamp_s = *stamp_s, .ppm = static_cast<float>(std::round(ppm))};
}

double SimCo2Sensor::BreathPpm(Vec2 place) const {
  constexpr double kAtVictimPpm = 2000;
  constexpr double kThinningM = 0.7;
  double ppm = 0;
  for (const WarmDisc& victim : world_->arena().victims) {
    if (!victim.breathes || !ShowsFrom(world_->arena(), victim.patch, 0, place)) continue;
    ppm += kAtVictimPpm * std::exp(-Distance(place, victim.patch.centre.xy()) / kThinningM);
  }
  return ppm;
}

}  // namespace kelpie
