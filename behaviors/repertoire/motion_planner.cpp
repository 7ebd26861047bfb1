// Follows the route level's path by pure pursuit, slowing for curves and narrows, and at its end
// turns to face what the robot came to see. Rugbot's only turned the robot towards the path.

#include "behaviors/drive/rollout.hpp"
#include "behaviors/repertoire/internal/stair_exit.hpp"
#include "behaviors/repertoire/shuffle.hpp"
#include "behaviors/repertoire/steering.hpp"
#include "behaviors/selector/behavior.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

struct MotionPlannerOptions {
  double lookahead_m = 0.7;
  double narrow_lookahead_m = 0.35;
  double arrival_m = 0.15;
  double facing_deg = 100;  // The head does the rest.

  void Declare(Options options) {
    options.Number("lookahead_m", lookahead_m, {0.1, 5}, "How far along the path the robot aims");
    options.Number("narrow_lookahead_m", narrow_lookahead_m, {0.1, 5},
                   "The same, close to obstacles or uneven ground");
    options.Number("arrival_m", arrival_m, {0.03, 1}, "This near to the goal, the robot is there");
    options.Number("facing_deg", facing_deg, {5, 180}, "How squarely it faces what it came to see");
  }
};

class MotionPlanner : public Behavior {
 public:
  explicit MotionPlanner(const MotionPlannerOptions& options) : options_(options) {}

  Proposal Propose(const Situation& situation) override {
    if (situation.Flag(flags::kRoute) == nullptr)
      return {.reason = "no route", .wants_to_move = false};
    NoteOwnPan(situation);
    const BehaviorCommand& route = *situation.route;
    const Pose2 pose = route.map_from_local * situation.pose->local * situation.lead;
    const double to_goal_m = Distance(pose.position(), route.waypoints.back());
    if (HasArrived(situation, to_goal_m)) {
      shuffle_.reset();
      return FaceSubject(situation, Inverse(pose) * route.subject);
    }

    const double room = Room(situation);
    const double along_m = DistanceAlong(route.waypoints, pose.position());
    // A corner that is cut on uneven ground leaves the path that was planned for stability.
    const double leeway =
        std::clamp(situation.ground.uneven_gap_m / options_.lookahead_m, 0.0, room);
    const double lookahead_m = std::lerp(options_.narrow_lookahead_m, options_.lookahead_m, leeway);
    const Vec2 target = Inverse(pose) * PointAlong(route.waypoints, along_m + lookahead_m);
    const double remaining_m = std::max(to_goal_m, LengthOf(route.waypoints) - along_m);

    if (!shuffle_) {
      const double bearing_rad = SteadyBearingRad(situation, target);
      if (const std::optional<Twist> twist = stairs_.Step(situation, bearing_rad)) {
        return {.twist = *twist, .reason = route.purpose + "; leaving the steps to turn"};
      }
      const Twist pursuit = Pursue(situation, bearing_rad, Length(target), room, remaining_m);
      if (const std::optional<Twist> twist = SlowedUntilClear(situation, pursuit, bearing_rad)) {
        return Heeding(situation, *twist, route.purpose);
      }
      if (IsAtRest(situation.expected())) shuffle_ = Shuffle::Plan(situation, target);
    }
    if (const std::optional<Twist> twist = shuffle_ ? shuffle_->Step(situation) : std::nullopt) {
      return Heeding(situation, *twist, route.purpose + "; edging past");
    }
    shuffle_.reset();
    return {.reason = route.purpose + "; the way is blocked"};
  }

  void Interrupt() override {
    shuffle_.reset();
    stairs_ = {};
  }

 private:
  // Without room to turn the robot goes closer, since the goal was chosen to have that room. Once
  // there it may drift, as it does in turning, without setting off again.
  bool HasArrived(const Situation& situation, double to_goal_m) {
    constexpr double kCrampedShare = 0.4;
    constexpr double kDriftShare = 2;
    const std::uint64_t serial = situation.route->serial;
    const bool can_turn = FreeTurnRad(situation, kPi / 2) == kPi / 2;
    if (to_goal_m <= (can_turn ? 1 : kCrampedShare) * options_.arrival_m) reached_serial_ = serial;
    return reached_serial_ == serial && to_goal_m <= kDriftShare * options_.arrival_m;
  }

  static Proposal Heeding(const Situation& situation, Twist twist, const std::string& purpose) {
    const std::optional<Twist> move = MoveToSee(situation, twist);
    if (!move) return {.twist = twist, .reason = purpose};
    return {.twist = *move, .reason = purpose + "; moving to see the way"};
  }

  // What lies behind may be turned to either way, so a turn that has begun keeps its direction.
  static double SteadyBearingRad(const Situation& situation, Vec2 target) {
    constexpr double kBehindRad = Radians(135);
    constexpr double kTurningRadps = 0.05;
    const double bearing_rad = Bearing(target);
    const double turning_radps = situation.drive ? situation.drive->commanded.turn_radps : 0;
    const bool turns_the_long_way = std::abs(bearing_rad) > kBehindRad &&
                                    std::abs(turning_radps) > kTurningRadps &&
                                    turning_radps * bearing_rad < 0;
    return turns_the_long_way ? bearing_rad - std::copysign(2 * kPi, bearing_rad) : bearing_rad;
  }

  // 0 where the robot brushes something, 1 where it has room.
  static double Room(const Situation& situation) {
    constexpr double kRoomyGapM = 0.3;
    return std::clamp(LeastGapM(situation.body, situation.obstacles) / kRoomyGapM, 0.0, 1.0);
  }

  static bool IsAtRest(Twist twist) {
    return std::abs(twist.speed_mps) < 0.05 && std::abs(twist.turn_radps) < 0.1;
  }

  static std::optional<Twist> SlowedUntilClear(const Situation& situation, Twist pursuit,
                                               double bearing_rad) {
    // A turn that cannot be finished would only wedge the robot.
    if (pursuit.speed_mps == 0 && FreeTurnRad(situation, bearing_rad) != bearing_rad) {
      return std::nullopt;
    }
    for (const double share : {1.0, 0.5, 0.2}) {
      if (IsClear(situation, share * pursuit)) return share * pursuit;
    }
    return std::nullopt;
  }

  static Twist Pursue(const Situation& situation, double bearing_rad, double range_m, double room,
                      double remaining_m) {
    const Body& body = situation.body;
    if (IsOnStairs(situation) && std::abs(bearing_rad) < kPi / 4) return StepOn(body, bearing_rad);
    const double sharpest_rad = std::lerp(Radians(30), Radians(70), room);
    if (std::abs(bearing_rad) > sharpest_rad) return TurnOnTheSpot(situation, bearing_rad);

    const double curvature = 2 * std::sin(bearing_rad) / std::max(range_m, 0.05);
    // Two fifths of top speed in the tightest place, and half the braking that the base has.
    const double speed_mps = std::min(body.max_speed_mps * std::min(1.0, 0.4 + 1.5 * room),
                                      std::sqrt(body.acceleration_mps2 * remaining_m));
    const Twist arc = body.Limit({speed_mps, speed_mps * curvature});
    // Blends into the turn on the spot, so that there is no step between the two.
    const double spin = std::pow(bearing_rad / sharpest_rad, 2);
    return {(1 - spin) * arc.speed_mps,
            std::lerp(arc.turn_radps, TurnOnTheSpot(situation, bearing_rad).turn_radps, spin)};
  }

  // The sector of the robot's frame in which a sensor sees a subject well.
  struct FieldOfView {
    Vec2 apex;
    double axis_rad = 0;
    double half_rad = 0;
  };

  struct Pans {
    double right_rad;
    double left_rad;
  };

  struct OwnPan {
    double stamp_s;
    double pan_rad;
  };

  FieldOfView ViewFor(const Situation& situation) const {
    constexpr double kLaserShare = 1.0 / 3;  // What is near, such as a door, spans a wide angle.
    constexpr double kCameraHalfRad = Radians(15);  // Within the picture of any camera.
    const double most_rad = Radians(options_.facing_deg);
    if (situation.route->subject_is_for_laser && situation.scan) {
      const LaserScan& scan = *situation.scan;
      const double first_rad = BeamBearing(scan, 0);
      const double last_rad = BeamBearing(scan, scan.ranges_m.size() - 1);
      const double half_rad = std::abs(last_rad - first_rad) / 2;
      return {scan.mount.position(), (first_rad + last_rad) / 2, kLaserShare * half_rad};
    }
    if (!situation.head || situation.head->max_pan_rad >= most_rad) return {.half_rad = most_rad};
    const HeadState& head = *situation.head;
    Pans pans{-head.max_pan_rad, head.max_pan_rad};
    if (head.max_pan_rad == 0) {
      const auto [right, left] = std::ranges::minmax(own_pans_, {}, &OwnPan::pan_rad);
      pans = {right.pan_rad, left.pan_rad};
    }
    return {head.position.xy(), (pans.right_rad + pans.left_rad) / 2,
            std::min(most_rad, (pans.left_rad - pans.right_rad) / 2 + kCameraHalfRad)};
  }

  // A head that takes no commands looks where it was mounted, or sweeps by itself.
  void NoteOwnPan(const Situation& situation) {
    constexpr double kSweepS = 6;
    if (!situation.head || situation.head->max_pan_rad > 0) return;
    std::erase_if(own_pans_, [&](const OwnPan& old) {
      return old.stamp_s < situation.now_s - kSweepS || old.pan_rad == situation.head->pan_rad;
    });
    own_pans_.push_back({situation.now_s, situation.head->pan_rad});
  }

  Proposal FaceSubject(const Situation& situation, Vec2 subject) const {
    const BehaviorCommand& route = *situation.route;
    const FieldOfView view = ViewFor(situation);
    const double off_rad = WrapAngle(Bearing(subject - view.apex) - view.axis_rad);
    if (route.has_subject && std::abs(off_rad) > view.half_rad && !IsOnStairs(situation)) {
      const double turn_rad = SteadyBearingRad(situation, Direction(off_rad));
      const double needed_rad = turn_rad - std::copysign(view.half_rad / 2, turn_rad);
      if (FreeTurnRad(situation, needed_rad) == needed_rad) {
        return Heeding(situation, TurnOnTheSpot(situation, needed_rad), route.purpose);
      }
    }
    return {.reason = route.purpose, .wants_to_move = false, .arrived = true};
  }

  MotionPlannerOptions options_;
  std::uint64_t reached_serial_ = 0;
  StairExit stairs_;
  std::optional<Shuffle> shuffle_;
  std::vector<OwnPan> own_pans_;
};

}  // namespace

BehaviorKind MotionPlannerBehavior() {
  return {"motion_planner",
          0.3,
          {{flags::kRoute, 1}},
          Configure<Behavior, MotionPlanner, MotionPlannerOptions>};
}

}  // namespace kelpie
