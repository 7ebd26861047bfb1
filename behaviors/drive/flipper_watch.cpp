#include "behaviors/drive/internal/flipper_watch.hpp"

#include <algorithm>

namespace kelpie {
namespace {

constexpr double kFlipperLagS = 0.4;  // From a command to the reading that shows it.
constexpr double kRecoveryS = 5;
constexpr double kFlipperDownRad = Radians(20);

// Near the stop they are still within the outline.
double ShareOut(const FlipperState& state) {
  constexpr double kStowedRad = Radians(8);
  if (state.angle_rad > state.stowed_rad - kStowedRad) return 0;
  return std::clamp(std::cos(std::max(0.0, state.angle_rad)), 0.0, 1.0);
}

}  // namespace

FlipperBounds FlipperWatch::Update(double now_s, const FlipperState* state, float rate) {
  if (std::isnan(first_s_)) first_s_ = now_s;
  if (rate < 0) lowered_s_ = now_s;
  if (rate > 0) raised_s_ = now_s;
  if (state == nullptr || !std::isfinite(state->angle_rad + state->stowed_rad)) {
    driven_since_s_ = now_s;
    recovering_ = recovering_ && now_s - jammed_s_ < kRecoveryS;
    return Blind(now_s);
  }
  last_ = *state;
  read_s_ = std::min(now_s, state->stamp_s);
  NoteProgress(now_s, *state, rate);

  // The reading may be frozen while they move, so it holds only once they have been sent back.
  constexpr double kSwingS = 2;
  const bool may_be_out = now_s - lowered_s_ < kFlipperLagS || now_s - jammed_s_ < kSwingS ||
                          (jammed_ && ShareOut(*state) > 0);
  return {.share_out = may_be_out ? 1 : ShareOut(*state),
          .are_down = !jammed_ && state->angle_rad < kFlipperDownRad,
          .fault = jammed_ ? "the flippers do not follow their command" : ""};
}

// Flippers that stood still when they were last heard of still do, since they get no command.
FlipperBounds FlipperWatch::Blind(double now_s) const {
  constexpr double kStartS = 1;
  const bool stood = last_ && !jammed_ && std::max(lowered_s_, raised_s_) < read_s_ - kFlipperLagS;
  const bool is_overdue = now_s - first_s_ > kStartS;
  return {.share_out = stood ? ShareOut(*last_) : 1,
          .are_down = stood && last_->angle_rad < kFlipperDownRad,
          .fault = is_overdue ? "the flippers give no usable angle" : ""};
}

void FlipperWatch::NoteProgress(double now_s, const FlipperState& state, float rate) {
  constexpr double kMovedRad = Radians(1);
  constexpr float kDriven = 0.5F;
  if (!(std::abs(state.angle_rad - still_rad_) < kMovedRad)) {
    still_rad_ = state.angle_rad;
    driven_since_s_ = now_s;
    jammed_ = false;
  }
  recovering_ = jammed_ && now_s - jammed_s_ < kRecoveryS;
  const bool is_at_stop = rate > 0 ? ShareOut(state) == 0 : state.angle_rad <= 0;
  if (std::abs(rate) < kDriven || is_at_stop || recovering_) driven_since_s_ = now_s;
  if (now_s - driven_since_s_ > 2 * kFlipperLagS) {
    jammed_ = recovering_ = true;
    jammed_s_ = now_s;
  }
}

}  // namespace kelpie
