#include "behaviors/repertoire/steering.hpp"

#include <algorithm>
#include <vector>

#include "behaviors/drive/internal/caution.hpp"
#include "behaviors/drive/rollout.hpp"

namespace kelpie {
namespace {

// Proportional near the heading, where braking alone would overshoot. The gain leaves a phase
// margin of 60° even if none of the base's lag has been predicted.
Twist TurnWithLag(const Body& body, double error_rad, double lag_s) {
  constexpr double kBrakingShare = 0.6;  // Leaves some for the delay of a command.
  constexpr double kMostGainPerS = 4;
  const double gain_per_s = std::min(kMostGainPerS, 0.5 / lag_s);
  const double braking_radps2 = kBrakingShare * body.acceleration_mps2 / (body.width_m / 2);
  const double rate_radps = std::min({body.max_turn_radps, gain_per_s * std::abs(error_rad),
                                      std::sqrt(2 * braking_radps2 * std::abs(error_rad))});
  return {0, std::copysign(rate_radps, error_rad)};
}

// Longer than the gate looks ahead, so that it is the behaviour that slows down.
Manoeuvre LookAhead(const Situation& situation, Twist twist) {
  constexpr double kBeyondGateS = 0.13;
  return {situation.expected(), twist, situation.reaction_s / 2 + kBeyondGateS};
}

}  // namespace

double SteeringMarginM(const Situation& situation) {
  return situation.margin_m + kSteeringMarginM - kDefaultGateMarginM;
}

Twist TurnOnTheSpot(const Body& body, double error_rad) {
  return TurnWithLag(body, error_rad, kDefaultReactionS);
}

Twist TurnOnTheSpot(const Situation& situation, double error_rad) {
  return TurnWithLag(situation.body, error_rad, situation.reaction_s);
}

bool IsClear(const Situation& situation, Twist twist) {
  const double margin_m = SteeringMarginM(situation);
  const Rollout rollout =
      RollOut(situation.body, LookAhead(situation, twist), situation.obstacles, margin_m);
  return rollout.least_gap_m >= margin_m &&
         (twist.speed_mps >= 0 || -rollout.end.x < situation.retreat_m);
}

double FreeTurnRad(const Situation& situation, double turn_rad) {
  constexpr double kStepRad = Radians(3);
  const Body& body = situation.body;
  const double margin_m = SteeringMarginM(situation);
  double free_rad = std::abs(turn_rad);
  for (const Vec2 obstacle : situation.obstacles) {
    if (Length(obstacle) > body.TurningRadiusM() + margin_m) continue;
    const double least_m = std::min(margin_m, body.GapM(obstacle));
    for (int step = 0; step * kStepRad < free_rad; ++step) {
      const double angle_rad = (step + 1) * kStepRad;
      if (body.GapM(Rotate(obstacle, Direction(-std::copysign(angle_rad, turn_rad)))) < least_m) {
        free_rad = step * kStepRad;
      }
    }
  }
  return std::copysign(free_rad, turn_rad);
}

std::optional<Twist> MoveToSee(const Situation& situation, Twist twist) {
  constexpr double kFeelingShare = 0.4;  // Of top speed.
  constexpr double kSpareM = 0.005;
  constexpr double kSteadyS = 1;
  const Body& body = situation.body;
  const auto meets = [&](std::span<const Vec2> points, double margin_m, double longer_s = 0) {
    Manoeuvre manoeuvre = LookAhead(situation, twist);
    manoeuvre.hold_s += longer_s;
    return !points.empty() && RollOut(body, manoeuvre, points, margin_m).least_gap_m < margin_m;
  };
  // A turn that could be kept up only for a moment would make the steering flutter.
  std::vector<Vec2> by_the_tail;
  std::ranges::copy_if(situation.unseen, std::back_inserter(by_the_tail), [&](Vec2 point) {
    return point.x < 0 && twist.speed_mps >= 0 && Length(point) < body.TurningRadiusM() + kSpareM;
  });
  const bool enters_unseen = meets(situation.unseen, kUnseenMarginM + kSpareM) ||
                             meets(by_the_tail, kUnseenMarginM + kSpareM, kSteadyS);
  const bool pivots = IsPivot(body, twist);
  const bool turns_over_unseen =
      pivots && !situation.ground.can_look &&
      meets(situation.ground.unseen_ground, kUnseenGroundMarginM + kSpareM);
  if (!turns_over_unseen && !enters_unseen) return std::nullopt;
  if (!situation.is_boxed_in) {
    return Twist{std::max(twist.speed_mps, kFeelingShare * body.max_speed_mps), 0};
  }
  if (pivots) return Twist{0, twist.turn_radps};
  const double side =
      situation.approach.turn_radps != 0 ? situation.approach.turn_radps : twist.turn_radps;
  return Twist{0, std::copysign(kFeelingShare * body.max_turn_radps, side)};
}

}  // namespace kelpie
