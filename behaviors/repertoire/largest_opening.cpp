#include "behaviors/repertoire/largest_opening.hpp"

#include "behaviors/repertoire/steering.hpp"
#include "schemas/messages/beams.hpp"

namespace kelpie {
namespace {

// A pit is no opening, although the laser looks right across it.
LaserScan WithBarriers(LaserScan scan, std::span<const Vec2> barriers) {
  constexpr double kHalfWidthM = 0.04;
  for (const Vec2 barrier : barriers) {
    const Vec2 offset = barrier - scan.mount.position();
    const double range_m = std::max<double>(Length(offset), scan.range_min_m + kHalfWidthM);
    const double step_rad = std::max(1e-3, std::abs(scan.angle_increment_rad));
    const double half_rad = kHalfWidthM / range_m;
    for (int step = 0; step * step_rad < 2 * half_rad; ++step) {
      const double aside_rad = step * step_rad - half_rad;
      if (const auto beam = BeamTowards(scan, Bearing(offset) + aside_rad)) {
        scan.ranges_m[*beam] = std::fmin(scan.ranges_m[*beam], static_cast<float>(range_m));
      }
    }
  }
  return scan;
}

// Behind the robot where the laser shows no opening at all.
double OpeningBearingRad(const LaserScan& scan, double depth_m) {
  double bearing_rad = kPi;
  std::size_t widest = 0;
  std::size_t run = 0;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    const float range_m = scan.ranges_m[beam];
    if (IsEcho(scan, range_m) && range_m < depth_m) run = 0;
    if (range_m >= depth_m || run > 0) ++run;  // A failed beam neither opens nor closes a run.
    if (run > widest) {
      widest = run;
      bearing_rad = BeamBearing(scan, beam - run / 2);
    }
  }
  return bearing_rad;
}

}  // namespace

void LargestOpeningOptions::Declare(Options options) {
  options.Number("depth_m", depth_m, {0.1, 20},
                 "How far a beam must reach to belong to an opening");
  options.Number("give_up_s", give_up_s, {0.5, 60}, "The longest that the turn may take");
}

Proposal LargestOpening::Propose(const Situation& situation) {
  constexpr double kFacingRad = Radians(8);
  if (!situation.scan || !situation.odometry) return {.reason = "no scan to find an opening in"};
  const double yaw_rad = situation.ExpectedPose().yaw;
  if (!turn_) {
    turn_ = {situation.odometry->pose.yaw +
                 OpeningBearingRad(WithBarriers(*situation.scan, situation.ground.barriers),
                                   options_.depth_m),
             situation.now_s + options_.give_up_s};
  }
  const double error_rad = WrapAngle(turn_->heading_rad - yaw_rad);
  const Twist twist = TurnOnTheSpot(situation, error_rad);
  if (std::abs(error_rad) < kFacingRad || situation.now_s >= turn_->deadline_s ||
      !IsClear(situation, 0.3 * twist)) {
    turn_.reset();
    return {.reason = "turned as far as it can towards the largest opening"};
  }
  return {.twist = twist, .reason = "turning to the largest opening", .unfinished = true};
}

BehaviorKind LargestOpeningBehavior() {
  return {"largest_opening", 0.4, {}, Configure<Behavior, LargestOpening, LargestOpeningOptions>};
}

}  // namespace kelpie
