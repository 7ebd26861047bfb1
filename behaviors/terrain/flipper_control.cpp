#include "behaviors/terrain/flipper_control.hpp"

#include "behaviors/terrain/internal/steps.hpp"

namespace kelpie {

float FlipperControl::Rate(Mode mode, const Joystick* stick, const FlipperState* state,
                           const Underfoot& ground) {
  return Rate(mode, stick, state,
              StepsInLane(body_, ground).empty() ? FlipperGoal::stowed : FlipperGoal::lowered);
}

float FlipperControl::Rate(Mode mode, const Joystick* stick, const FlipperState* state,
                           FlipperGoal goal) {
  // Late flippers would overshoot with less, and lift the tail.
  constexpr double kFullRateRad = Radians(40);
  constexpr double kThereRad = Radians(2);
  if (stick != nullptr && stick->flipper_rate != 0) {
    by_hand_ = true;
    return std::clamp(stick->flipper_rate, -1.0F, 1.0F);
  }
  by_hand_ = by_hand_ && mode != Mode::autonomous;
  const bool is_driven = mode == Mode::autonomous || (mode == Mode::teleop && stick != nullptr);
  if (by_hand_ || !is_driven || state == nullptr || !std::isfinite(state->angle_rad)) return 0;

  const double error_rad =
      (goal == FlipperGoal::lowered ? 0 : state->stowed_rad) - state->angle_rad;
  if (std::abs(error_rad) < kThereRad) return 0;
  return static_cast<float>(std::clamp(error_rad / kFullRateRad, -1.0, 1.0));
}

}  // namespace kelpie
