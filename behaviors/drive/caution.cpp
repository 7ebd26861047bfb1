#include "behaviors/drive/internal/caution.hpp"

#include <algorithm>

namespace kelpie {

bool IsBoxedIn(const Body& body, std::span<const Vec2> obstacles, std::span<const Vec2> unseen,
               const std::optional<Fence>& fence) {
  constexpr double kStepAndMarginM = 0.2;
  const auto bars = [&](std::span<const Vec2> points, double aside_m) {
    return std::ranges::any_of(points, [&](Vec2 point) {
      return point.x > 0 && point.x < body.TurningRadiusM() + kStepAndMarginM &&
             std::abs(point.y) < body.width_m / 2 + aside_m;
    });
  };
  constexpr double kBrushingM = 0.03;
  return bars(obstacles, kBrushingM) || bars(unseen, kUnseenMarginM) ||
         (fence && fence->Bars({kStepAndMarginM, 0}, FenceMarginM(body)));
}

Twist SlowedTo(const Body& body, Twist twist, double speed_mps) {
  const double turn_radps = std::abs(twist.turn_radps);
  const double corner_mps = Length(
      {std::abs(twist.speed_mps) + turn_radps * body.width_m / 2, turn_radps * body.length_m / 2});
  return corner_mps > speed_mps ? speed_mps / corner_mps * twist : twist;
}

double RunToM(const Body& body, Twist twist, std::span<const Vec2> points, double radius_m) {
  const bool pivots = IsPivot(body, twist);
  double run_m = INFINITY;
  for (const Vec2 point : points) {
    const double ahead_m = twist.speed_mps < 0 ? -point.x : point.x;
    const double aside_m = std::max(0.0, std::abs(point.y) - body.width_m / 2);
    if (pivots) {
      if (Length(point) < body.TurningRadiusM() + radius_m) return 0;
    } else if (aside_m < radius_m) {
      const double reach_m = body.length_m / 2 + std::sqrt(radius_m * radius_m - aside_m * aside_m);
      if (ahead_m > -reach_m) run_m = std::min(run_m, std::max(0.0, ahead_m - reach_m));
    }
  }
  return run_m;
}

double ApproachSpeedMps(const Body& body, double run_m, double lag_s, double final_mps) {
  const double lost_mps = body.acceleration_mps2 * lag_s;
  return std::max(final_mps, std::sqrt(lost_mps * lost_mps + final_mps * final_mps +
                                       2 * body.acceleration_mps2 * run_m) -
                                 lost_mps);
}

}  // namespace kelpie
