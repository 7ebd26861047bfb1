#include "behaviors/terrain/flipper_control.hpp"

namespace kelpie {

float FlipperControl::Rate(Mode mode, const Joystick* stick, const FlipperState* state,
                           const Underfoot& ground) {
  constexpr double kReadyM = 0.3;  // They take a second to come down.
  constexpr double kFullRateRad = Radians(25);
  constexpr double kThereRad = Radians(2);
  if (stick != nullptr && stick->flipper_rate != 0) {
    by_hand_ = true;
    return std::clamp(stick->flipper_rate, -1.0F, 1.0F);
  }
  by_hand_ = by_hand_ && mode != Mode::autonomous;
  const bool is_driven = mode == Mode::autonomous || (mode == Mode::teleop && stick != nullptr);
  if (by_hand_ || !is_driven || state == nullptr) return 0;

  const bool on_steps = std::ranges::any_of(ground.edges, [&](const Underfoot::Edge& edge) {
    return std::abs(edge.step_m) <= body_.climb_m && std::abs(edge.place.y) < body_.width_m / 2 &&
           body_.GapM(edge.place) < kReadyM;
  });
  const double error_rad = (on_steps ? 0 : state->stowed_rad) - state->angle_rad;
  if (std::abs(error_rad) < kThereRad) return 0;
  return static_cast<float>(std::clamp(error_rad / kFullRateRad, -1.0, 1.0));
}

}  // namespace kelpie
