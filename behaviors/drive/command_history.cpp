#include "behaviors/drive/internal/command_history.hpp"

#include <algorithm>

#include "behaviors/drive/internal/caution.hpp"

namespace kelpie {
namespace {

constexpr double kLongestPredictionS = 4;  // The most that the options allow for age and reaction.

}  // namespace

void CommandHistory::Add(double stamp_s, Twist command) {
  constexpr double kLatelyS = 0.5;
  if (!commands_.empty() && stamp_s <= commands_.back().stamp_s) return;
  if (command != Twist{}) {
    const double share =
        commands_.empty() ? 1 : std::min(1.0, (stamp_s - commands_.back().stamp_s) / kLatelyS);
    lately_ = {std::lerp(lately_.speed_mps, command.speed_mps, share),
               std::lerp(lately_.turn_radps, command.turn_radps, share)};
  }
  commands_.push_back({stamp_s, command});
  while (commands_.front().stamp_s < stamp_s - kLongestPredictionS) commands_.pop_front();
}

CommandHistory::Prediction CommandHistory::Predict(const Body& body, Twist measured, double from_s,
                                                   double until_s, double dead_time_s) const {
  constexpr double kLongestStepS = 0.02;
  const double span_s = std::clamp(until_s - from_s, 0.0, kLongestPredictionS);
  const int steps = static_cast<int>(std::ceil(span_s / kLongestStepS));
  Prediction base{.twist = measured};
  for (int step = 0; step < steps; ++step) {
    const double step_s = span_s / steps;
    const auto later = std::ranges::upper_bound(
        commands_, from_s + (step + 0.5) * step_s - dead_time_s, {}, &Command::stamp_s);
    const Twist before = base.twist;
    if (later != commands_.begin()) base.twist = body.Approach(before, (later - 1)->twist, step_s);
    base.pose = Advance(Advance(base.pose, before, step_s / 2), base.twist, step_s / 2);
  }
  return base;
}

Twist Retracing(const Body& body, Twist motion) {
  if (motion == Twist{}) return {};
  return IsPivot(body, motion) ? Twist{0, -std::copysign(1.0, motion.turn_radps)}
                               : Twist{-std::copysign(1.0, motion.speed_mps), 0};
}

}  // namespace kelpie
