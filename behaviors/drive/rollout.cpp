#include "behaviors/drive/rollout.hpp"

#include <limits>
#include <vector>

namespace kelpie {
namespace {

// A corner that strode further could cut through an obstacle and be a margin away at both ends.
double RolloutStepS(const Body& body) {
  constexpr double kLongestStepS = 0.04;
  constexpr double kLongestStrideM = 0.045;
  const double corner_mps = body.max_speed_mps + body.max_turn_radps * body.TurningRadiusM();
  return kLongestStepS / std::ceil(corner_mps * kLongestStepS / kLongestStrideM);
}

struct Waypoint {
  Vec2 position;
  Vec2 unturn;
};

}  // namespace

Rollout RollOut(const Body& body, const Manoeuvre& manoeuvre, std::span<const Vec2> obstacles,
                double horizon_m) {
  const double step_s = RolloutStepS(body);
  Rollout rollout{.end = manoeuvre.start, .least_gap_m = horizon_m};
  std::vector<Waypoint> path;
  Twist twist = manoeuvre.current;
  for (int step = 0; step * step_s < manoeuvre.hold_s || twist != Twist{}; ++step) {
    const double time_s = step * step_s;
    const Twist next =
        body.Approach(twist, time_s < manoeuvre.hold_s ? manoeuvre.wanted : Twist{}, step_s);
    const Twist mean{(twist.speed_mps + next.speed_mps) / 2,
                     (twist.turn_radps + next.turn_radps) / 2};
    rollout.end = Advance(rollout.end, mean, step_s);
    path.push_back({rollout.end.position(), Direction(-rollout.end.yaw)});
    twist = next;
  }

  const Waypoint start{manoeuvre.start.position(), Direction(-manoeuvre.start.yaw)};
  const auto gap_m_at = [&](const Waypoint& at, Vec2 obstacle) {
    return body.GapM(Rotate(obstacle - at.position, at.unturn));
  };
  const Vec2 middle = 0.5 * (start.position + rollout.end.position());
  double spread_m = 0;
  for (const Waypoint& step : path) spread_m = std::max(spread_m, Distance(step.position, middle));
  const double reach_m = spread_m + body.TurningRadiusM() + horizon_m;
  for (const Vec2 obstacle : obstacles) {
    if (Dot(obstacle - middle, obstacle - middle) > reach_m * reach_m) continue;
    const double gap_now_m = gap_m_at(start, obstacle) - 1e-6;
    for (const Waypoint& step : path) {
      const double gap_m = gap_m_at(step, obstacle);
      if (gap_m < gap_now_m) rollout.least_gap_m = std::min(rollout.least_gap_m, gap_m);
    }
  }
  return rollout;
}

double LeastGapM(const Body& body, std::span<const Vec2> obstacles) {
  double least_m = std::numeric_limits<double>::infinity();
  for (const Vec2 obstacle : obstacles) least_m = std::min(least_m, body.GapM(obstacle));
  return least_m;
}

}  // namespace kelpie
