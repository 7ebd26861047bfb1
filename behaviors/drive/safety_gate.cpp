#include "behaviors/drive/safety_gate.hpp"

#include <algorithm>

#include "behaviors/drive/failed_beams.hpp"
#include "behaviors/drive/rollout.hpp"

namespace kelpie {
namespace {

// A stamp from the future is as untrustworthy as one from the past.
bool IsStale(std::optional<double> stamp_s, double life_s, double now_s) {
  return !stamp_s || std::abs(now_s - *stamp_s) > life_s;
}

}  // namespace

void GateOptions::Declare(Options options) {
  options.Number("margin_m", margin_m, {0.005, 0.5},
                 "Autonomy stops this far short of an obstacle");
  options.Number("reaction_s", reaction_s, {0.04, 2}, "How long the base takes to begin braking");
  options.Number("scan_life_s", scan_life_s, {0.05, 2}, "An older scan stops autonomy");
  options.Number("odometry_life_s", odometry_life_s, {0.05, 2}, "Older odometry stops autonomy");
  options.Number("uneven_speed_share", uneven_speed_share, {0.1, 1},
                 "Of top speed, on and before uneven ground");
  options.Number("blind_ahead_deg", blind_ahead_deg, {1, 100},
                 "A wider sector of failed beams ahead forbids driving forward");
}

SafetyGate::SafetyGate(const GateOptions& options, const Body& body)
    : options_(options), body_(body), surroundings_(body) {}

void SafetyGate::Add(const Odometry& odometry) {
  surroundings_.Add(odometry);
  measured_ = odometry.twist;
  odometry_s_ = odometry.stamp_s;
  if (footing_) ground_ = Underfoot(*footing_, odometry.pose, body_);
}

void SafetyGate::Add(std::shared_ptr<const Footing> near) { footing_ = std::move(near); }

void SafetyGate::Add(const LaserScan& scan) {
  if (!IsUsable(scan)) return;
  surroundings_.Add(scan);
  is_blind_ahead_ = WidestBlindSectorAheadRad(scan) > Radians(options_.blind_ahead_deg);
  scan_s_ = scan.stamp_s + scan.sweep_s;
}

// Routes keep further off, so that the gate leaves them be.
bool SafetyGate::IsFencedOff(Vec2 end) const {
  return fence_ && fence_->Bars(end, /*margin_m=*/body_.width_m / 4);
}

std::optional<std::string> SafetyGate::Blindness(double now_s) const {
  if (IsStale(scan_s_, options_.scan_life_s, now_s)) return "the laser gives no usable scan";
  if (IsStale(odometry_s_, options_.odometry_life_s, now_s)) return "the base gives no odometry";
  if (footing_) return Distrust(*footing_, now_s);
  return std::nullopt;
}

SafetyGate::Verdict SafetyGate::Filter(Twist wanted, double now_s) const {
  if (std::optional<std::string> blindness = Blindness(now_s)) return {.objection = *blindness};
  if (wanted == Twist{}) return {};
  if (!std::isfinite(wanted.speed_mps + wanted.turn_radps)) {
    return {.objection = "the command is not a number"};
  }
  // It may still turn and reverse, for the cause can be a surface that the laser cannot measure.
  if (is_blind_ahead_ && wanted.speed_mps > 0) return {.objection = "the laser is blind ahead"};
  if (fence_ && IsStale(fence_->stamp_s(), options_.odometry_life_s, now_s)) {
    return {.objection = "the pose is too old to heed the keep-out zones"};
  }

  constexpr double kSlowDownM = 0.2;
  std::vector<Vec2> obstacles = surroundings_.Points();
  std::ranges::copy(ground_.barriers, std::back_inserter(obstacles));
  Body limits = body_;
  if (ground_.uneven_gap_m < kSlowDownM) {
    limits.max_speed_mps *= options_.uneven_speed_share;
    limits.max_turn_radps *= options_.uneven_speed_share;
  }
  Verdict refusal{.objection = "an obstacle is in the way"};
  const Twist current = 2 * body_.Limit(0.5 * measured_);  // Bounds the work if odometry lies.
  for (const double share : {1.0, 0.6, 0.3, 0.1}) {
    const Manoeuvre manoeuvre{current, share * limits.Limit(wanted), options_.reaction_s};
    const Rollout rollout = RollOut(body_, manoeuvre, obstacles, options_.margin_m);
    if (rollout.least_gap_m < options_.margin_m) continue;
    // The laser does not look behind, so the robot reverses only over ground that it knows.
    if (manoeuvre.wanted.speed_mps < 0 &&
        -rollout.end.x > std::min(surroundings_.RetreatM(), ground_.retreat_m)) {
      return {.objection = "the ground behind is unseen"};
    }
    if (IsFencedOff(rollout.end.position())) {
      refusal = {.objection = "a keep-out zone is in the way"};
    } else if (wanted.speed_mps > 0 && !ground_.unseen.empty() &&
               RollOut(body_, manoeuvre, ground_.unseen, 0).least_gap_m < 0) {
      refusal = {.objection = "the way ahead is yet to be seen", .awaits_view = true};
    } else {
      return {.twist = manoeuvre.wanted};
    }
  }
  return refusal;
}

}  // namespace kelpie
