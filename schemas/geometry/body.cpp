#include "schemas/geometry/body.hpp"

namespace kelpie {

void Body::Declare(Options options) {
  options.Number("length_m", length_m, {0.05, 3}, "Length of the outline");
  options.Number("width_m", width_m, {0.05, 3}, "Width of the outline");
  options.Number("height_m", height_m, {0.05, 3}, "Height of the highest part");
  options.Number("max_speed_mps", max_speed_mps, {0.01, 3}, "Top speed");
  options.Number("max_turn_radps", max_turn_radps, {0.01, 6}, "Top rate of turn");
  options.Number("acceleration_mps2", acceleration_mps2, {0.05, 10},
                 "How fast a track speeds up and brakes");
  options.Number("climb_m", climb_m, {0.03, 1}, "The highest edge that the base climbs");
  options.Number("drop_m", drop_m, {0.03, 1}, "The deepest that it drops from unharmed");
  options.Number("centre_of_mass_m", centre_of_mass_m, {0.01, 2}, "Above the ground");
}

Twist Body::Limit(Twist twist) const {
  const double excess = std::max({1.0, std::abs(twist.speed_mps) / max_speed_mps,
                                  std::abs(twist.turn_radps) / max_turn_radps});
  return {twist.speed_mps / excess, twist.turn_radps / excess};
}

Twist Body::Approach(Twist current, Twist wanted, double duration_s) const {
  const auto approach = [](double from, double to, double step) {
    return std::clamp(to, from - step, from + step);
  };
  const double step_mps = acceleration_mps2 * duration_s;
  return {approach(current.speed_mps, wanted.speed_mps, step_mps),
          approach(current.turn_radps, wanted.turn_radps, step_mps / (width_m / 2))};
}

}  // namespace kelpie
