#include "behaviors/drive/safety_gate.hpp"

#include <algorithm>
#include <array>

#include "behaviors/drive/failed_beams.hpp"
#include "behaviors/drive/internal/caution.hpp"
#include "behaviors/drive/rollout.hpp"
#include "behaviors/terrain/internal/steps.hpp"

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
  options.Number("attitude_life_s", attitude_life_s, {0.05, 2}, "An older tilt stops autonomy");
  options.Number("crawl_mps", crawl_mps, {0.02, 1}, "The speed towards what no sensor can see");
  options.Number("roll_deg", roll_deg, {1, 80}, "With more roll, autonomy may only go back");
  options.Number("pitch_deg", pitch_deg, {1, 80}, "With more pitch, the same");
  options.Number("flipper_reach_m", flipper_reach_m, {0, 1},
                 "How far lowered flippers reach behind the outline");
}

SafetyGate::SafetyGate(const GateOptions& options, const Body& body)
    : options_(options), body_(body), surroundings_(body) {}

void SafetyGate::Add(const Odometry& odometry) {
  surroundings_.Add(odometry);
  measured_ = odometry.twist;
  odometry_s_ = odometry.stamp_s;
  if (footing_) ground_ = Underfoot(*footing_, odometry.pose, body_);
  if (obstacles_) nearby_ = Nearby(*obstacles_, odometry.pose, surroundings_.reach_m());
}

void SafetyGate::Add(std::shared_ptr<const Footing> near) { footing_ = std::move(near); }

void SafetyGate::Add(const LaserScan& scan) {
  if (!IsUsable(scan)) return;
  surroundings_.Add(scan);
  is_blind_ahead_ = WidestBlindSectorAheadRad(scan) > Radians(options_.blind_ahead_deg);
  scan_s_ = scan.stamp_s + scan.sweep_s;
}

void SafetyGate::NoteCommand(Twist command, double now_s) {
  commands_.Add(now_s, command);
  if (!IsTipping()) way_back_ = Retracing(body_, commands_.lately());
}

bool SafetyGate::IsTipping() const {
  return attitude_ && (std::abs(attitude_->roll_rad) > Radians(options_.roll_deg) ||
                       std::abs(attitude_->pitch_rad) > Radians(options_.pitch_deg));
}

bool SafetyGate::HasTippedOver() const {
  constexpr double kLeastUpright = 0.57;  // 55°, just before the laser shows no more walls.
  return attitude_ &&
         std::cos(attitude_->roll_rad) * std::cos(attitude_->pitch_rad) < kLeastUpright;
}

bool SafetyGate::IsFencedOff(Vec2 end) const {
  return fence_ && fence_->Bars(end, FenceMarginM(body_));
}

std::optional<std::string> SafetyGate::Blindness(double now_s) const {
  if (HasTippedOver()) return std::string(kTippedOver);
  if (IsStale(scan_s_, options_.scan_life_s, now_s)) return "the laser gives no usable scan";
  if (IsStale(odometry_s_, options_.odometry_life_s, now_s)) return "the base gives no odometry";
  if (inclined_s_ && IsStale(inclined_s_, options_.scan_life_s, now_s)) {
    return "the inclined laser gives no usable scan";
  }
  if (attitude_ && IsStale(attitude_->stamp_s, options_.attitude_life_s, now_s)) {
    return "the gyro is silent";
  }
  if (footing_) return Distrust(*footing_, now_s);
  return std::nullopt;
}

// What one call of Filter() holds each candidate against.
struct SafetyGate::Scene {
  std::vector<Vec2> obstacles;
  std::vector<Vec2> unseen;
  double retreat_m = 0;
  bool is_boxed_in = false;
  // How the base will move before it obeys: at once, and as late as it may.
  std::array<Manoeuvre, 2> responses;
};

SafetyGate::Scene SafetyGate::SceneAt(double now_s) const {
  constexpr double kLeastHoldS = 0.04;  // Two cycles.
  Scene scene{.obstacles = AllowForLean(surroundings_.Points(), body_, ground_),
              .unseen = surroundings_.UnseenFrom({})};
  std::ranges::copy(ground_.barriers, std::back_inserter(scene.obstacles));
  std::ranges::copy(nearby_.points, std::back_inserter(scene.obstacles));
  const auto response = [&](double dead_time_s) {
    const Twist current = 2 * body_.Limit(0.5 * measured_);  // Bounds the work if odometry lies.
    const auto [start, twist] =
        commands_.Predict(body_, current, *odometry_s_, now_s + dead_time_s, dead_time_s);
    return Manoeuvre{.current = twist, .hold_s = options_.reaction_s - dead_time_s, .start = start};
  };
  scene.responses = {response(0), response(options_.reaction_s - kLeastHoldS)};
  return scene;
}

// The outline is lengthened at both ends, so as to keep its centre, and tried on what lies behind.
bool SafetyGate::TailMeets(Twist command, const Scene& scene, double reach_m,
                           double longer_s) const {
  if (reach_m == 0) return false;
  Body lengthened = body_;
  lengthened.length_m += 2 * reach_m;
  const auto meets = [&](std::vector<Vec2> points, double margin_m) {
    std::erase_if(points, [&](Vec2 point) { return point.x > -body_.length_m / 4; });
    return std::ranges::any_of(scene.responses, [&](Manoeuvre manoeuvre) {
      manoeuvre.wanted = command;
      manoeuvre.hold_s += longer_s;
      return RollOut(lengthened, manoeuvre, points, margin_m).least_gap_m < margin_m;
    });
  };
  // What lies behind is only remembered, by dead reckoning that knows of no skid.
  constexpr double kSkidM = 0.06;
  const double margin_m = options_.margin_m + (ground_.uneven_gap_m < 0 ? kSkidM : 0);
  return meets(scene.obstacles, margin_m) || meets(scene.unseen, kUnseenMarginM);
}

// Before a riser, and while they hold up the tail.
bool SafetyGate::NeedsFlippers(Twist wanted) const {
  constexpr double kNoseUpRad = Radians(8);
  return (wanted.speed_mps > 0 && !RisersAhead(body_, ground_).empty()) ||
         (attitude_ && attitude_->pitch_rad < -kNoseUpRad && !StepsInLane(body_, ground_).empty());
}

FlipperGoal SafetyGate::PlaceFlippers(Twist wanted, FlipperGoal so_far, double now_s) const {
  constexpr double kRisingS = 0.5;  // They start to rise before they would hold the robot up.
  const std::vector<Underfoot::Edge> steps = StepsInLane(body_, ground_);
  if (steps.empty()) return FlipperGoal::stowed;
  if (wanted == Twist{} || !std::isfinite(wanted.speed_mps + wanted.turn_radps) || Blindness(now_s))
    return so_far;
  const bool climbs = NeedsFlippers(wanted);
  if (!climbs && IsPivot(body_, wanted)) return FlipperGoal::stowed;
  // Behind the last step their cleats would hook into its face, and lever the nose up.
  const auto is_left = [&](const Underfoot::Edge& step) {
    return wanted.speed_mps > 0 && step.place.x < -body_.length_m / 4;
  };
  if (!climbs && std::ranges::all_of(steps, is_left)) return FlipperGoal::stowed;

  const Scene scene = SceneAt(now_s);
  const double reach_m = options_.flipper_reach_m;
  const auto is_under_them = [&](Vec2 point) {
    return point.x < -body_.length_m / 2 &&
           body_.GapM(point + Vec2{reach_m, 0}) < options_.margin_m / 2;
  };
  if (so_far == FlipperGoal::stowed && std::ranges::any_of(scene.obstacles, is_under_them))
    return so_far;
  // A climb cannot do without them, so there it is the turn that gives way.
  const bool must_yield = !climbs && TailMeets(Slowed(wanted, now_s), scene, reach_m, kRisingS);
  return must_yield ? FlipperGoal::stowed : FlipperGoal::lowered;
}

SafetyGate::Verdict SafetyGate::Filter(Twist wanted, double now_s) const {
  constexpr double kObstaclesLifeS = 1;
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
  if (obstacles_ && IsStale(obstacles_->stamp_s, kObstaclesLifeS, now_s)) {
    return {.objection = "nothing keeps track of people and of what the robot has touched"};
  }
  if (IsTipping() && Retracing(body_, -1 * wanted) != way_back_) {
    return {.objection = "the robot is tilted too far to go on"};
  }

  Scene scene = SceneAt(now_s);
  if (wanted.speed_mps < 0) scene.retreat_m = std::min(surroundings_.RetreatM(), ground_.retreat_m);
  scene.is_boxed_in = is_blind_ahead_ || IsBoxedIn(body_, scene.obstacles, scene.unseen, fence_);

  Twist slowed = Slowed(wanted, now_s);
  if (flippers_ && slowed.speed_mps > 0 &&
      TailMeets(slowed, scene, flippers_->share_out * options_.flipper_reach_m, 0) &&
      (!flippers_->fault.empty() || NeedsFlippers(slowed))) {
    slowed.turn_radps = 0;
  }
  Verdict verdict;
  for (const double share : {1.0, 0.6, 0.3, 0.1}) {
    verdict = Judge(share * slowed, scene);
    if (verdict.objection.empty()) break;
  }
  return verdict;
}

// For uneven ground, and so as to meet at a crawl whatever the sensors would not show.
Twist SafetyGate::Slowed(Twist wanted, double now_s) const {
  constexpr double kSlowDownM = 0.2;
  constexpr double kSampledM = 0.14;  // How far the samples of doubtful space lie inside it.
  Body limits = body_;
  if (ground_.uneven_gap_m < kSlowDownM || IsTipping()) {
    limits.max_speed_mps *= options_.uneven_speed_share;
    limits.max_turn_radps *= options_.uneven_speed_share;
  }
  // What gives no echo hides the ground or the walls, so a robot that sees those goes by them.
  const std::vector<Vec2> doubtful = !footing_          ? surroundings_.EcholessFrom({})
                                     : ground_.can_look ? ground_.dark
                                                        : ground_.unseen_ground;
  const double run_m = std::min(RunToM(body_, wanted, doubtful, kSampledM),
                                RunToM(body_, wanted, nearby_.limb_rooms, kLimbRoomSpacingM));
  const double lag_s = options_.reaction_s + std::max(0.0, now_s - *odometry_s_);
  return SlowedTo(body_, limits.Limit(wanted),
                  ApproachSpeedMps(body_, run_m, lag_s, options_.crawl_mps));
}

// How far the tracks go on turning until a skid is seen and stopped. The gyro shows none of that.
double SafetyGate::TracksTurnRad(Twist command) const {
  constexpr double kScanAgeS = 0.15;
  const double turn_radps = std::abs(command.turn_radps);
  const double braking_s = turn_radps * body_.width_m / 2 / body_.acceleration_mps2;
  return turn_radps * (kScanAgeS + options_.reaction_s + braking_s / 2);
}

SafetyGate::Verdict SafetyGate::Judge(Twist command, const Scene& scene) const {
  const auto roll_out = [&](Manoeuvre manoeuvre, std::span<const Vec2> points, double margin_m) {
    manoeuvre.wanted = command;
    return RollOut(body_, manoeuvre, points, margin_m);
  };
  const auto meets = [&](std::span<const Vec2> points, double margin_m) {
    return !points.empty() && std::ranges::any_of(scene.responses, [&](const Manoeuvre& response) {
      return roll_out(response, points, margin_m).least_gap_m < margin_m;
    });
  };
  if (meets(scene.obstacles, options_.margin_m)) return {.objection = "an obstacle is in the way"};

  if (flippers_) {
    constexpr double kRiserM = 0.1;  // From the centre of its cell.
    const bool work = flippers_->fault.empty();
    if (TailMeets(command, scene, flippers_->share_out * options_.flipper_reach_m, 0)) {
      return {.objection = "the flippers would strike something", .awaits_view = work};
    }
    if (!flippers_->are_down && command.speed_mps > 0 &&
        meets(RisersAhead(body_, ground_), kRiserM)) {
      return {.objection = "the flippers are not down for the step", .awaits_view = work};
    }
  }

  const bool pivots = IsPivot(body_, command);
  const Vec2 end = roll_out(scene.responses[0], {}, 0).end.position();
  const Attitude attitude = attitude_.value_or(Attitude{});
  for (const Vec2 skid : SkidsIn(TracksTurnRad(command), body_, ground_, attitude)) {
    std::vector<Vec2> nearer = scene.obstacles;
    for (Vec2& point : nearer) point = point - skid;
    if (!IsTipping() && meets(nearer, options_.margin_m)) {
      return {.objection = "a turn could skid into an obstacle"};
    }
  }
  if (command.speed_mps < 0 && !pivots &&
      (meets(scene.unseen, kUnseenMarginM) || -end.x > scene.retreat_m)) {
    return {.objection = "the ground behind is unseen"};
  }
  if (IsFencedOff(end)) return {.objection = "a keep-out zone is in the way"};

  const bool turns_over_unseen = pivots && meets(ground_.unseen_ground, kUnseenGroundMarginM);
  if (turns_over_unseen && ground_.can_look) {
    return {.objection = "the ground beside the robot is yet to be seen", .awaits_view = true};
  }
  if (command.speed_mps > 0 && meets(ground_.unseen, 0)) {
    return {.objection = "the way ahead is yet to be seen", .awaits_view = true};
  }
  if (!turns_over_unseen && !meets(scene.unseen, kUnseenMarginM)) return {.twist = command};
  if (command.speed_mps == 0 && scene.is_boxed_in) {
    return {.twist = SlowedTo(body_, command, options_.crawl_mps)};
  }
  return {.objection = "no sensor has seen the way"};
}

}  // namespace kelpie
