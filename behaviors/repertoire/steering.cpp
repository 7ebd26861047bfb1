#include "behaviors/repertoire/steering.hpp"

#include "behaviors/drive/rollout.hpp"

namespace kelpie {

Twist TurnOnTheSpot(const Body& body, double error_rad) {
  constexpr double kBrakingShare = 0.6;  // Leaves some for the delay of a command.
  constexpr double kGainPerS = 4;        // Near the heading, where braking alone would overshoot.
  const double braking_radps2 = kBrakingShare * body.acceleration_mps2 / (body.width_m / 2);
  const double rate_radps = std::min({body.max_turn_radps, kGainPerS * std::abs(error_rad),
                                      std::sqrt(2 * braking_radps2 * std::abs(error_rad))});
  return {0, std::copysign(rate_radps, error_rad)};
}

bool IsClear(const Situation& situation, Twist twist) {
  constexpr double kLookAheadS = 0.25;
  const Rollout rollout = RollOut(situation.body, {situation.measured(), twist, kLookAheadS},
                                  situation.obstacles, kSteeringMarginM);
  return rollout.least_gap_m >= kSteeringMarginM &&
         (twist.speed_mps >= 0 || -rollout.end.x < situation.retreat_m);
}

double FreeTurnRad(const Situation& situation, double turn_rad) {
  constexpr double kStepRad = Radians(3);
  const Body& body = situation.body;
  double free_rad = std::abs(turn_rad);
  for (const Vec2 obstacle : situation.obstacles) {
    if (Length(obstacle) > body.TurningRadiusM() + kSteeringMarginM) continue;
    const double least_m = std::min(kSteeringMarginM, body.GapM(obstacle));
    for (int step = 0; step * kStepRad < free_rad; ++step) {
      const double angle_rad = (step + 1) * kStepRad;
      if (body.GapM(Rotate(obstacle, Direction(-std::copysign(angle_rad, turn_rad)))) < least_m) {
        free_rad = step * kStepRad;
      }
    }
  }
  return std::copysign(free_rad, turn_rad);
}

}  // namespace kelpie
