#include "behaviors/repertoire/shuffle.hpp"

#include <algorithm>

#include "behaviors/repertoire/steering.hpp"

namespace kelpie {
namespace {

constexpr double kLongestShuffleM = 0.4;

// How far the robot can go straight back (first, negative) and ahead (second) after a turn.
std::pair<double, double> FreeRun(const Situation& situation, double turn_rad) {
  const double slack_m = SteeringMarginM(situation) + 0.003;  // The turn will not be exact.
  constexpr double kSeenBehindRad = Radians(30);
  const Body& body = situation.body;
  double back_m = std::abs(turn_rad) < kSeenBehindRad
                      ? std::min(kLongestShuffleM, situation.retreat_m - 0.05)
                      : 0;
  double ahead_m = kLongestShuffleM;
  const Vec2 unturn = Direction(-turn_rad);
  for (const Vec2 obstacle : situation.obstacles) {
    const Vec2 point = Rotate(obstacle, unturn);
    const double beyond_end_m = std::abs(point.x) - body.length_m / 2;
    if (std::abs(point.y) > body.width_m / 2 + slack_m || beyond_end_m <= 0) continue;
    double& run_m = point.x > 0 ? ahead_m : back_m;
    run_m = std::min(run_m, beyond_end_m - slack_m - 0.02);
  }
  return {-std::max(0.0, back_m), std::max(0.0, ahead_m)};
}

// In metres. The further the robot has still to turn, the more it needs room to do so: a few
// centimetres of that are worth going the wrong way for.
double CostOf(const Situation& situation, const Pose2& pose, Vec2 target) {
  constexpr double kCostPerRad = 0.1;
  constexpr double kCrampCostPerM = 40;
  const double roomy_m = situation.body.TurningRadiusM() + 2 * SteeringMarginM(situation);
  double nearest_m2 = roomy_m * roomy_m;
  for (const Vec2 obstacle : situation.obstacles) {
    const Vec2 offset = obstacle - pose.position();
    nearest_m2 = std::min(nearest_m2, Dot(offset, offset));
  }
  // Nor is there room to turn astride a step.
  constexpr double kAstrideCostM = 0.5;
  const bool is_astride = std::ranges::any_of(situation.ground.steps, [&](const auto& step) {
    return Distance(step.place, pose.position()) < situation.body.width_m / 2;
  });
  const Vec2 to_target = Inverse(pose) * target;
  const double turn_rad = std::abs(Bearing(to_target));
  return Length(to_target) + kCostPerRad * turn_rad +
         std::min(1.0, turn_rad) * (kCrampCostPerM * (roomy_m - std::sqrt(nearest_m2)) +
                                    (is_astride ? kAstrideCostM : 0));
}

}  // namespace

std::optional<Shuffle> Shuffle::Plan(const Situation& situation, Vec2 target) {
  constexpr double kTurnStepRad = Radians(3);
  constexpr double kMoveStepM = 0.05;
  constexpr double kAllowedS = 6;
  constexpr double kLeastGainM = 0.01;
  constexpr double kEffortPerRad =
      0.03;  // Of two moves that are as good, the one with less turning.
  if (!situation.odometry) return std::nullopt;
  std::optional<Shuffle> best;
  double best_cost = CostOf(situation, {}, target) - kLeastGainM;
  const int rightmost = static_cast<int>(FreeTurnRad(situation, -kPi) / kTurnStepRad - 0.01);
  const int leftmost = static_cast<int>(FreeTurnRad(situation, kPi) / kTurnStepRad + 0.01);
  for (int turn = rightmost; turn <= leftmost; ++turn) {
    const Pose2 turned{.yaw = turn * kTurnStepRad};
    const auto [back_m, ahead_m] = FreeRun(situation, turned.yaw);
    for (int move = static_cast<int>(back_m / kMoveStepM); move * kMoveStepM <= ahead_m; ++move) {
      const double cost = CostOf(situation, turned * Pose2{.x = move * kMoveStepM}, target) +
                          kEffortPerRad * std::abs(turned.yaw);
      if (move != 0 && cost < best_cost) {
        best_cost = cost;
        best = Shuffle(situation.ExpectedPose() * turned, move * kMoveStepM,
                       situation.now_s + kAllowedS);
      }
    }
  }
  return best;
}

std::optional<Twist> Shuffle::Step(const Situation& situation) {
  constexpr double kAlignedRad = Radians(0.7);
  constexpr double kThereM = 0.015;
  if (!situation.odometry || situation.now_s > deadline_s_) return std::nullopt;
  const Pose2 moved = Between(turned_, situation.ExpectedPose());
  has_turned_ = has_turned_ || std::abs(moved.yaw) < kAlignedRad;
  Twist twist = 0.7 * TurnOnTheSpot(situation, -moved.yaw);
  if (has_turned_) {
    const double to_go_m = distance_m_ - moved.x;
    if (std::abs(to_go_m) < kThereM || to_go_m * distance_m_ < 0) return std::nullopt;
    twist = {std::copysign(std::min(situation.body.max_speed_mps / 2, 0.03 + 2 * std::abs(to_go_m)),
                           to_go_m),
             0};
  }
  for (const double share : {1.0, 0.3}) {
    if (IsClear(situation, share * twist)) return share * twist;
  }
  return std::nullopt;
}

}  // namespace kelpie
