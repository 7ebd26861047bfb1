// Catches a laser mount or a motor sign that is configured wrong, and a base or a gyro that lies.
// Over each short stretch it asks which explains the change between two scans better: the motion
// that is reported, or that motion mirrored or turned. The flag stays up until autonomy is switched
// off.

#include <array>
#include <optional>
#include <utility>

#include "behaviors/situation/analyzer.hpp"
#include "behaviors/situation/scan_comparison.hpp"
#include "schemas/geometry/pose_history.hpp"

namespace kelpie {
namespace {

struct MismatchOptions {
  double stretch_m = 0.25;
  double stretch_deg = 25;

  void Declare(Options options) {
    options.Number("stretch_m", stretch_m, {0.1, 5}, "Scans are compared after this distance");
    options.Number("stretch_deg", stretch_deg, {10, 90}, "Or after this turn");
  }
};

// The share of the earlier scan's echoes that the later one shows where `motion` puts them.
double Agreement(const LaserScan& earlier, const LaserScan& later, const Pose2& motion) {
  constexpr double kToleranceM = 0.1;
  constexpr double kLeastEchoes = 20;
  int compared = 0;
  int agreeing = 0;
  CompareEchoes(earlier, later, motion, earlier.range_max_m, [&](double expected_m, double seen_m) {
    ++compared;
    agreeing += std::abs(seen_m - expected_m) < kToleranceM ? 1 : 0;
  });
  return agreeing / std::max(kLeastEchoes, 1.0 * compared);
}

// How much better another motion must fit than the reported one.
constexpr double kDecisive = 0.3;

// Whether the scans fit far better with quite another turn than the reported one. Where the rate of
// turn has changed between them, an offset between the devices' stamps shows as a false turn too.
bool TurnedOtherwise(const LaserScan& earlier, const LaserScan& later, const Pose2& moved,
                     double rate_change_radps) {
  constexpr double kStampOffsetS = 0.15;
  constexpr int kLeastOffDeg = 8;
  constexpr int kMostOffDeg = 40;
  const double excused_deg = kLeastOffDeg + Degrees(kStampOffsetS * std::abs(rate_change_radps));
  double best = Agreement(earlier, later, moved) + kDecisive;
  int best_deg = 0;
  for (int off_deg = kLeastOffDeg; best < 1 && off_deg <= kMostOffDeg; off_deg += 2) {
    for (const int side : {-1, 1}) {
      const double agreement =
          Agreement(earlier, later, {moved.x, moved.y, moved.yaw + side * Radians(off_deg)});
      if (agreement <= best) continue;
      best = agreement;
      best_deg = off_deg;
    }
  }
  return best_deg >= excused_deg;
}

// Null where the reported motion fits, or where the place is too plain to tell.
const char* Contradiction(const LaserScan& earlier, const LaserScan& later, const Pose2& moved) {
  constexpr const char* kSideways = "the laser sees the robot move sideways: check its mount's yaw";
  const std::array<std::pair<Pose2, const char*>, 4> alternatives{{
      {{-moved.x, -moved.y, moved.yaw},
       "the laser sees the robot move backwards: check its mount's yaw and the motors' signs"},
      {{moved.x, -moved.y, -moved.yaw},
       "the laser sees the robot turn the other way: check its mount's roll and the motors' signs"},
      {{-moved.y, moved.x, moved.yaw}, kSideways},
      {{moved.y, -moved.x, moved.yaw}, kSideways},
  }};
  const char* contradiction = nullptr;
  double best = Agreement(earlier, later, moved) + kDecisive;
  for (const auto& [motion, complaint] : alternatives) {
    const double agreement = Agreement(earlier, later, motion);
    if (agreement > best) {
      best = agreement;
      contradiction = complaint;
    }
  }
  return contradiction;
}

// Compares the commands along one axis with the motion, as speeds of a track. Motion in a direction
// is explained by any command that way within the base's lag, and by braking from it afterwards.
class AxisWatch {
 public:
  struct Base {
    double lag_s;
    double braking_mps2;
  };

  // How far the base has gone against its commands, unexplained, since it last obeyed them.
  double AgainstM(double now_s, double commanded_mps, double measured_mps, const Base& base) {
    const double step_s = now_s - last_s_.value_or(now_s);
    // What it does at first was commanded before.
    if (!std::exchange(last_s_, now_s)) Explain(now_s, measured_mps, measured_mps, base);
    Explain(now_s, commanded_mps, measured_mps, base);
    if (commanded_mps * measured_mps > 0) against_m_ = 0;
    if (commanded_mps * measured_mps < 0 && now_s > ExplainedUntilS(measured_mps)) {
      against_m_ += std::abs(measured_mps) * step_s;
    }
    return against_m_;
  }

 private:
  void Explain(double now_s, double commanded_mps, double measured_mps, const Base& base) {
    constexpr double kWornBrakes = 0.5;
    if (commanded_mps == 0) return;
    const double fastest_mps = std::max(std::abs(commanded_mps), std::abs(measured_mps));
    double& until_s = ExplainedUntilS(commanded_mps);
    until_s =
        std::max(until_s, now_s + base.lag_s + fastest_mps / (kWornBrakes * base.braking_mps2));
  }

  double& ExplainedUntilS(double speed_mps) { return explained_until_s_.at(speed_mps > 0 ? 1 : 0); }

  std::optional<double> last_s_;
  std::array<double, 2> explained_until_s_{};
  double against_m_ = 0;
};

class MotionMismatch : public Analyzer {
 public:
  explicit MotionMismatch(const MismatchOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.drive || situation.drive->mode != Mode::autonomous) {
      *this = MotionMismatch(options_);
      return;
    }
    if (complaint_ == nullptr && situation.odometry && situation.scan) {
      CompareWithCommand(situation);
      CompareWithLaser(situation);
      CheckStandstill(situation);
    }
    if (complaint_ == nullptr) return;
    situation.Raise(flags::kMotionMismatch, 1,
                    std::string(complaint_) + ". To go on, switch autonomy off and on");
  }

 private:
  void CompareWithCommand(const Situation& situation) {
    constexpr double kBusyComputerS = 0.5;
    constexpr double kMostAgainstM = 0.08;
    const Body& body = situation.body;
    const Twist commanded = situation.drive->commanded;
    const Twist measured = situation.odometry->twist;
    const AxisWatch::Base base{.lag_s = situation.reaction_s + kBusyComputerS,
                               .braking_mps2 = body.acceleration_mps2};
    const double track_m = body.width_m / 2;
    const double against_m =
        std::max(driving_.AgainstM(situation.now_s, commanded.speed_mps, measured.speed_mps, base),
                 turning_.AgainstM(situation.now_s, track_m * commanded.turn_radps,
                                   track_m * measured.turn_radps, base));
    if (against_m > kMostAgainstM) {
      complaint_ = "the base moves against its command: check the motors' signs";
    }
  }

  static bool MaySkid(const Situation& situation) {
    constexpr double kSlopeRad = Radians(8);
    constexpr double kBrushingM = 0.2;
    return situation.ground.uneven_gap_m < kBrushingM ||
           (situation.attitude &&
            Length({situation.attitude->roll_rad, situation.attitude->pitch_rad}) > kSlopeRad);
  }

  static double MiddleS(const LaserScan& scan) { return scan.stamp_s + scan.sweep_s / 2; }

  // A slow base's odometry can lag behind every newest scan, so one scan is kept to wait for it.
  Sample<LaserScan> ScanToCompare(const Sample<LaserScan>& newest) {
    const auto is_covered = [&](const Sample<LaserScan>& scan) {
      return !odometry_.empty() && MiddleS(*scan) <= odometry_.newest().stamp_s;
    };
    if (is_covered(newest)) {
      waiting_ = {};
      return newest;
    }
    if (!waiting_) waiting_ = newest;
    return is_covered(waiting_) ? std::exchange(waiting_, newest) : newest;
  }

  void CompareWithLaser(const Situation& situation) {
    constexpr double kToleratedStrikes = 1;  // One stretch can be spoiled by someone walking past.
    constexpr double kForgivenPerStretch = 0.25;
    may_have_skidded_ = may_have_skidded_ || MaySkid(situation);
    odometry_.Add(situation.odometry->stamp_s, situation.odometry->pose);
    const Sample<LaserScan> scan = ScanToCompare(situation.scan);
    const std::optional<Pose2> pose = odometry_.At(MiddleS(*scan));
    if (!pose) return;
    const double turn_radps = situation.measured().turn_radps;
    if (reference_) {
      const Pose2 moved = Between(reference_pose_, *pose);
      if (Length(moved.position()) < options_.stretch_m &&
          std::abs(moved.yaw) < Radians(options_.stretch_deg)) {
        return;
      }
      // On slopes and edges the tracks can skid any way, which says nothing of a mount or a gyro.
      const char* contradiction =
          may_have_skidded_ ? nullptr : Contradiction(*reference_, *scan, moved);
      // Without a gyro the turn is only the tracks' guess, and may well be off.
      if (contradiction == nullptr && situation.attitude && !may_have_skidded_ &&
          TurnedOtherwise(*reference_, *scan, moved, turn_radps - reference_radps_)) {
        contradiction = "the laser does not see the turn that the gyro reports";
      }
      strikes_ =
          contradiction != nullptr ? strikes_ + 1 : std::max(0.0, strikes_ - kForgivenPerStretch);
      if (strikes_ > kToleratedStrikes) complaint_ = contradiction;
    }
    reference_ = scan;
    may_have_skidded_ = false;
    reference_pose_ = *pose;
    reference_radps_ = turn_radps;
  }

  // A base that is told to drive, and counts not a single tick while the view changes.
  void CheckStandstill(const Situation& situation) {
    constexpr double kLongestStartS = 0.5;
    constexpr double kSameView = 0.6;
    const Odometry& odometry = *situation.odometry;
    if (!standstill_ || odometry.twist != Twist{} ||
        odometry.pose.position() != standstill_->place || situation.drive->commanded == Twist{}) {
      standstill_ = {situation.now_s, odometry.pose.position(), situation.scan};
      return;
    }
    if (situation.now_s - standstill_->since_s <= kLongestStartS + situation.reaction_s) return;
    const LaserScan& first = *standstill_->scan;
    if (!standstill_->self_agreement) standstill_->self_agreement = Agreement(first, first, {});
    if (Agreement(first, *situation.scan, {}) < kSameView * *standstill_->self_agreement) {
      complaint_ = "the laser sees the robot move, and the base reports none of it";
    }
  }

  struct Standstill {
    double since_s;
    Vec2 place;
    Sample<LaserScan> scan;
    std::optional<double> self_agreement;  // Under 1 where the scan has few echoes.
  };

  MismatchOptions options_;
  std::optional<Standstill> standstill_;
  PoseHistory odometry_{/*span_s=*/1};
  Sample<LaserScan> waiting_;
  Sample<LaserScan> reference_;
  Pose2 reference_pose_;
  double reference_radps_ = 0;
  bool may_have_skidded_ = false;  // Since the reference.
  double strikes_ = 0;
  AxisWatch driving_;
  AxisWatch turning_;
  const char* complaint_ = nullptr;
};

}  // namespace

AnalyzerKind MotionMismatchAnalyzer() {
  return {"motion_mismatch",
          {{flags::kMotionMismatch, 1}},
          Configure<Analyzer, MotionMismatch, MismatchOptions>};
}

}  // namespace kelpie
