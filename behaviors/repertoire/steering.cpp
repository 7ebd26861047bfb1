#include "behaviors/repertoire/steering.hpp"

#include "behaviors/drive/rollout.hpp"

namespace kelpie {
namespace {

constexpr double kSteeringMarginM = 0.03;
constexpr double kLookAheadS = 0.25;

bool Fits(const Situation& situation, Twist twist, const Rollout& rollout) {
  return rollout.least_gap_m >= kSteeringMarginM &&
         (twist.speed_mps >= 0 || -rollout.end.x < situation.retreat_m);
}

// How far the robot is from having room to turn on the spot, once it is at `place`.
double CrampM(const Situation& situation, Vec2 place) {
  double nearest_m = situation.body.TurningRadiusM() + 2 * kSteeringMarginM;
  const double wanted_m = nearest_m;
  for (const Vec2 obstacle : situation.obstacles) {
    nearest_m = std::min(nearest_m, Distance(obstacle, place));
  }
  return wanted_m - nearest_m;
}

}  // namespace

Twist TurnOnTheSpot(const Body& body, double error_rad) {
  const double braking_radps2 = 0.6 * body.acceleration_mps2 / (body.width_m / 2);
  const double rate_radps = std::min({body.max_turn_radps, 4 * std::abs(error_rad),
                                      std::sqrt(2 * braking_radps2 * std::abs(error_rad))});
  return {0, std::copysign(rate_radps, error_rad)};
}

bool IsClear(const Situation& situation, Twist twist) {
  const Manoeuvre manoeuvre{situation.measured(), twist, kLookAheadS};
  return Fits(situation, twist,
              RollOut(situation.body, manoeuvre, situation.obstacles, kSteeringMarginM));
}

Twist SteerAround(const Situation& situation, Vec2 target) {
  constexpr double kHoldS = 0.5;
  constexpr double kComfortM = 0.08;
  const Body& body = situation.body;
  // In metres. The further the robot has to turn, the more it needs room to do so.
  const auto cost = [&](const Rollout& rollout) {
    const Vec2 to_target = Inverse(rollout.end) * target;
    const double turn_rad = std::abs(Bearing(to_target));
    return Length(to_target) + 0.25 * turn_rad +
           4 * std::min(1.0, turn_rad) * CrampM(situation, rollout.end.position()) +
           0.3 * (kComfortM - rollout.least_gap_m);
  };

  Twist best;
  double best_cost = INFINITY;
  for (const double speed_share : {0.5, 0.2, 0.0, -0.2}) {
    for (const double turn_share : {0.0, 0.08, -0.08, 0.25, -0.25, 0.6, -0.6}) {
      const Twist twist{speed_share * body.max_speed_mps, turn_share * body.max_turn_radps};
      if (twist == Twist{}) continue;
      const Rollout rollout =
          RollOut(body, {situation.measured(), twist, kHoldS}, situation.obstacles, kComfortM);
      if (!Fits(situation, twist, rollout)) continue;
      if (const double this_cost = cost(rollout); this_cost < best_cost) {
        best_cost = this_cost;
        best = twist;
      }
    }
  }
  return best;
}

}  // namespace kelpie
