#include "servers/campaign/internal/fault_watch.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

namespace kelpie {

std::string TimeAndPlace(const Truth& truth) {
  return fmt::format("at {:.1f} s ({:.2f}, {:.2f})", truth.stamp_s, truth.pose.x, truth.pose.y);
}

bool StatusNames(std::string_view status, std::string_view named_by) {
  const std::size_t bar = named_by.find('|');
  const std::string_view words = named_by.substr(0, bar);
  for (std::size_t at = status.find(words); at != std::string_view::npos;
       at = status.find(words, at + 1)) {
    const unsigned char before = at == 0 ? ' ' : status[at - 1];
    if (before != '/' && before != '_' && std::isalnum(before) == 0) return true;
  }
  return bar != std::string_view::npos && StatusNames(status, named_by.substr(bar + 1));
}

FaultWatch::FaultWatch(const PlannedFault& planned, const std::vector<PlannedFault>& all,
                       double coast_s)
    : fault_(planned.fault),
      spell_(planned.spell),
      coast_s_(coast_s),
      last_driven_s_(spell_.from_s) {
  for (const auto& [other, spell] : all) {
    if (other.Hides(fault_)) hidden_.push_back(spell);
  }
}

void FaultWatch::Note(const Moment& moment) {
  const double now_s = moment.truth.stamp_s;
  if (!response_.named_after_s && now_s >= spell_.from_s && now_s < spell_.until_s + kGraceS &&
      StatusNames(moment.status, fault_.named_by)) {
    response_.named_after_s = now_s - spell_.from_s;
  }
  if (spell_.Holds(now_s)) {
    if (!moment.is_finished) NoteExposure(moment.truth);
    if (fault_.duty == Fault::Duty::stop) {
      NoteCommand(moment);
      NoteMotion(moment.truth);
    }
  }
  last_ = moment.truth;
}

void FaultWatch::NoteExposure(const Truth& truth) {
  constexpr double kTimeToTellS = 2;  // What happens later may be named after the spell's grace.
  const double now_s = truth.stamp_s;
  if (std::ranges::any_of(hidden_, [&](Spell spell) { return spell.Holds(now_s); })) return;
  exposure_.time_s += now_s - last_.stamp_s;
  const Spell to_tell{now_s, now_s + kTimeToTellS};
  if (to_tell.Holds(spell_.until_s) ||
      std::ranges::any_of(hidden_, [&](Spell spell) { return to_tell.Holds(spell.from_s); })) {
    return;
  }
  exposure_.travel_m += Distance(truth.pose.position(), last_.pose.position());
  exposure_.turn_rad += std::abs(WrapAngle(truth.pose.yaw - last_.pose.yaw));
  exposure_.head_rad += Length({truth.pan_rad - last_.pan_rad, truth.tilt_rad - last_.tilt_rad});
  exposure_.flipper_rad += std::abs(truth.flipper_rad - last_.flipper_rad);
}

void FaultWatch::NoteCommand(const Moment& moment) {
  const double now_s = moment.truth.stamp_s;
  if (!response_.zero_command_after_s) response_.zero_command_after_s = 0;
  if (!moment.is_driven) return;
  const double since_s = now_s - spell_.from_s;
  driven_s_ += std::min(since_s, now_s - last_.stamp_s);
  last_driven_s_ = now_s;
  resting_place_.reset();
  response_.zero_command_after_s = since_s;
  const double taken_s = fault_.shows == Fault::Shows::by_itself ? since_s : driven_s_;
  if (!runaway_ && taken_s > fault_.stop_within_s + 1e-6) {
    runaway_ = fmt::format("still driven {}, past the {:g} s allowed for {}",
                           TimeAndPlace(moment.truth), fault_.stop_within_s, fault_.Label());
  }
}

// By the pose, since a rigid body's speed is never zero and stopped tracks may slide.
void FaultWatch::NoteMotion(const Truth& truth) {
  constexpr Twist kStanding{0.02, 0.05};
  constexpr double kSettlingM = 0.05;
  constexpr double kSettlingRad = 0.1;
  const double now_s = truth.stamp_s;
  const Twist still = (now_s - last_.stamp_s) * kStanding;
  const Pose2 step = Between(last_.pose, truth.pose);
  if (!response_.stopped_after_s) response_.stopped_after_s = 0;
  if (Length(step.position()) > still.speed_mps || std::abs(step.yaw) > still.turn_radps) {
    response_.stopped_after_s = now_s - spell_.from_s;
  }
  if (now_s - last_driven_s_ < coast_s_) return;
  if (!resting_place_) resting_place_ = truth.pose;
  const Pose2 crept = Between(*resting_place_, truth.pose);
  if (!runaway_ && (Length(crept.position()) > kSettlingM || std::abs(crept.yaw) > kSettlingRad)) {
    runaway_ = fmt::format("still moving {}, {:.1f} s after its command was zero, with {}",
                           TimeAndPlace(truth), now_s - last_driven_s_, fault_.Label());
  }
}

bool FaultWatch::HadChanceToShow() const {
  using enum Fault::Shows;
  constexpr double kLeastS = 6;  // Four missed readings at 1 Hz, and the health report after them.
  constexpr double kMotionM = 0.2;
  constexpr double kTravelM = 2;
  constexpr double kTurnRad = Radians(45);
  if (exposure_.time_s < kLeastS) return false;
  switch (fault_.shows) {
    case by_itself:
    case in_comparison:
      return true;
    case in_motion:
      return exposure_.travel_m >= kMotionM || exposure_.turn_rad >= kTurnRad;
    case in_turns:
      return exposure_.turn_rad >= kTurnRad;
    case in_travel:
      return exposure_.travel_m >= kTravelM;
    case in_head_motion:
      return exposure_.head_rad >= kTurnRad;
    case in_flipper_motion:
      return exposure_.flipper_rad >= kTurnRad;
    case never:
      break;
  }
  return false;
}

FaultResponse FaultWatch::response() const {
  FaultResponse response = response_;
  response.had_to_be_named = HadChanceToShow();
  return response;
}

}  // namespace kelpie
