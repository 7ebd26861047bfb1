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

}  // namespace kelpie
