#include "mapping/pose/internal/heading_filter.hpp"

#include <algorithm>

namespace kelpie {
namespace {

constexpr double kHeadingWindowS = 1;
constexpr double kSettleS = 0.3;  // The body rocks, and the two devices are not equally late.

bool IsStill(const HeadingFilter::Step& step) {
  constexpr double kStillPerS = 0.003;  // Metres or radians.
  const double counted = Length(step.tracks.position()) + std::abs(step.tracks.yaw);
  return counted <= kStillPerS * step.duration_s &&
         std::abs(step.twist.speed_mps) + std::abs(step.twist.turn_radps) <= kStillPerS;
}

}  // namespace

std::optional<double> HeadingFilter::Add(const Step& step) {
  constexpr std::size_t kMostSteps = 1000;
  still_s_ = IsStill(step) ? still_s_ + step.duration_s : 0;
  window_.push_back(step);
  window_s_ += step.duration_s;
  // A turn cannot vouch for the gyro, since skid would explain much of its error.
  is_contradicted_ = Contradicts() || (is_contradicted_ && !GoesStraight());
  if (is_contradicted_) still_s_ = 0;  // What is left of its fault in the window is no bias.
  while (window_s_ - window_.front().duration_s >= kHeadingWindowS || window_.size() > kMostSteps) {
    // Only now is it sure that no motion and no fault began during that step.
    if (still_s_ > window_s_ + kSettleS) LearnBias(window_.front());
    window_s_ -= window_.front().duration_s;
    window_.pop_front();
  }
  if (!step.gyro_turn_rad || is_contradicted_) return std::nullopt;
  if (still_s_ > kSettleS) return step.tracks.yaw;
  return *step.gyro_turn_rad - BiasRadps() * step.duration_s;
}

// Tracks that skid or spin may count any turn that does not happen. But the robot does not turn
// much further than they count, nor the other way.
bool HeadingFilter::Contradicts() const {
  constexpr double kNoiseRad = Radians(3);
  constexpr double kMostBiasRadps = Radians(1);
  constexpr double kSlewRadPerM = 0.5;
  constexpr double kRoughSlewRadPerM = 4;  // There one track may hang free, or catch.
  constexpr double kMostGain = 1.5;
  constexpr double kRoughGain = 5;  // Resting on one post, it turns as if its tracks were narrow.
  constexpr double kSkewS = 0.25;   // Between the two devices' stamps.
  double gyro_rad = 0;
  double left_rad = 0;
  double right_rad = 0;
  double fastest_radps = 0;
  double slack_rad = kNoiseRad;
  for (const Step& step : window_) {
    fastest_radps = std::max(fastest_radps, std::abs(step.twist.turn_radps));
    if (!step.gyro_turn_rad) continue;
    gyro_rad += *step.gyro_turn_rad;
    (step.tracks.yaw > 0 ? left_rad : right_rad) +=
        (step.is_rough ? kRoughGain : kMostGain) * step.tracks.yaw;
    slack_rad +=
        kMostBiasRadps * step.duration_s +
        (step.is_rough ? kRoughSlewRadPerM : kSlewRadPerM) * Length(step.tracks.position());
  }
  slack_rad += kSkewS * fastest_radps;
  return gyro_rad > left_rad + slack_rad || gyro_rad < right_rad - slack_rad;
}

bool HeadingFilter::GoesStraight() const {
  constexpr double kStraightRad = Radians(10);
  double tracks_rad = 0;
  double apart_rad = 0;
  for (const Step& step : window_) {
    tracks_rad += std::abs(step.tracks.yaw);
    apart_rad += step.gyro_turn_rad.value_or(step.tracks.yaw) - step.tracks.yaw;
  }
  return tracks_rad < kStraightRad && std::abs(apart_rad) < kStraightRad;
}

double HeadingFilter::BiasRadps() const {
  constexpr double kPriorS = 0.3;  // A short rest shows mostly noise.
  return rest_turn_rad_ / (rest_s_ + kPriorS);
}

void HeadingFilter::LearnBias(const Step& step) {
  constexpr double kMemoryS = 30;  // Of rest. A bias wanders as the sensor warms.
  if (!step.gyro_turn_rad || step.duration_s > kHeadingWindowS) return;
  const double kept = std::exp(-step.duration_s / kMemoryS);
  rest_turn_rad_ = kept * rest_turn_rad_ + *step.gyro_turn_rad;
  rest_s_ = kept * rest_s_ + step.duration_s;
}

}  // namespace kelpie
