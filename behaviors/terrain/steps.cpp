#include "behaviors/terrain/internal/steps.hpp"

#include <algorithm>

namespace kelpie {

std::vector<Underfoot::Edge> StepsInLane(const Body& body, const Underfoot& ground) {
  constexpr double kReadyM = 0.4;
  constexpr double kHalfCellM = 0.05;
  std::vector<Underfoot::Edge> steps;
  std::ranges::copy_if(ground.steps, std::back_inserter(steps), [&](const Underfoot::Edge& step) {
    return std::abs(step.place.y) < body.width_m / 2 + kHalfCellM &&
           body.GapM(step.place) < (step.place.x > 0 ? kReadyM : kReadyM / 2);
  });
  return steps;
}

std::vector<Vec2> RisersAhead(const Body& body, const Underfoot& ground) {
  std::vector<Vec2> risers;
  for (const auto& [place, step_m] : StepsInLane(body, ground)) {
    if (place.x > 0 && step_m > body.climb_m / 2) risers.push_back(place);
  }
  return risers;
}

double RunOffStepsM(const Body& body, const Underfoot& ground, double way) {
  constexpr double kStrideM = 0.05;
  for (int stride = 0;; ++stride) {
    const Vec2 centre{way * stride * kStrideM, 0};
    const auto is_touched = [&](const Underfoot::Edge& step) {
      return Distance(step.place, centre) < body.TurningRadiusM();
    };
    if (std::ranges::none_of(ground.steps, is_touched)) return stride * kStrideM;
  }
}

std::vector<Vec2> AllowForLean(std::vector<Vec2> echoes, const Body& body,
                               const Underfoot& ground) {
  constexpr double kRollRad = Radians(5);
  if (StepsInLane(body, ground).empty()) return echoes;
  for (Vec2& echo : echoes) {
    const double beside_m = std::abs(echo.y) - body.width_m / 2;
    echo.y -= std::copysign(std::clamp(0.8 * beside_m, 0.0, kRollRad * body.height_m), echo.y);
  }
  return echoes;
}

std::vector<Vec2> SkidsIn(double turn_rad, const Body& body, const Underfoot& ground,
                          const Attitude& attitude) {
  constexpr double kFriction = 0.6;
  constexpr double kLeastSlope = 0.1;
  std::vector<Vec2> skids;
  if (turn_rad == 0) return skids;
  // Tracks that slide round have no grip left across that motion, so the robot drifts downhill by
  // their travel times the slope over the coefficient of friction.
  const Vec2 downhill{std::tan(attitude.pitch_rad), -std::tan(attitude.roll_rad)};
  if (Length(downhill) >= kLeastSlope) {
    skids.push_back(std::abs(turn_rad) * body.length_m / 2 / kFriction * downhill);
  }
  // Astride an edge or a crest one track may hang free, and the other drive the robot straight.
  if (ground.uneven_gap_m < 0) {
    for (const double side : {-1, 1}) skids.push_back({side * turn_rad * body.width_m / 2, 0});
  }
  return skids;
}

}  // namespace kelpie
