#pragma once

#include <algorithm>

#include "schemas/geometry/body.hpp"
#include "sensors/sim/simulator_options.hpp"

namespace kelpie {

// What a base's firmware makes of a command: it scales it into its limits, and moves its setpoint
// there at a bounded rate. The controller has its own model of this, which may be wrong.
class VelocityRamp {
 public:
  VelocityRamp(const Body& body, const SimulatorOptions& options)
      : top_{body.max_speed_mps, body.max_turn_radps},
        half_width_m_(body.width_m / 2),
        acceleration_mps2_(options.acceleration_mps2 > 0 ? options.acceleration_mps2
                                                         : body.acceleration_mps2),
        braking_mps2_(options.braking_mps2 > 0 ? options.braking_mps2 : body.acceleration_mps2) {}

  Twist Next(Twist setpoint, Twist command, double duration_s) const {
    const double excess = std::max({1.0, std::abs(command.speed_mps) / top_.speed_mps,
                                    std::abs(command.turn_radps) / top_.turn_radps});
    return {Slew(setpoint.speed_mps, command.speed_mps / excess, duration_s, 1),
            Slew(setpoint.turn_radps, command.turn_radps / excess, duration_s, half_width_m_)};
  }

 private:
  // `lever_m` turns the rate into the speed of the robot's side.
  double Slew(double from, double to, double duration_s, double lever_m) const {
    const bool slows = from * (to - from) < 0;
    const double step = (slows ? braking_mps2_ : acceleration_mps2_) * duration_s / lever_m;
    return std::clamp(to, from - step, from + step);
  }

  Twist top_;
  double half_width_m_;
  double acceleration_mps2_;
  double braking_mps2_;
};

}  // namespace kelpie
