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

// Whether the scans fit far better with quite another turn than the reported one.
bool TurnedOtherwise(const LaserScan& earlier, const LaserScan& later, const Pose2& moved) {
  constexpr int kLeastOffDeg = 8;
  constexpr int kMostOffDeg = 40;
  const double enough = Agreement(earlier, later, moved) + kDecisive;
  for (int off_deg = kLeastOffDeg; enough < 1 && off_deg <= kMostOffDeg; off_deg += 2) {
    for (const int side : {-1, 1}) {
      const Pose2 motion{moved.x, moved.y, moved.yaw + side * Radians(off_deg)};
      if (Agreement(earlier, later, motion) > enough) return true;
    }
  }
  return false;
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
    if (complaint_ != nullptr) situation.Raise(flags::kMotionMismatch, 1, complaint_);
  }

 private:
  // A base that brakes opposes its command too, but less and less.
  void CompareWithCommand(const Situation& situation) {
    constexpr double kGainShare = 0.25;  // Of the top speed or rate.
    const Body& body = situation.body;
    const auto gains = [](double commanded, double measured, double top, double& least) {
      least = commanded * measured < 0 ? std::min(least, std::abs(measured)) : INFINITY;
      return std::abs(measured) - least > kGainShare * top;
    };
    const Twist commanded = situation.drive->commanded;
    const Twist measured = situation.odometry->twist;
    if (gains(commanded.speed_mps, measured.speed_mps, body.max_speed_mps,
              least_opposed_.speed_mps) ||
        gains(commanded.turn_radps, measured.turn_radps, body.max_turn_radps,
              least_opposed_.turn_radps)) {
      complaint_ = "the base moves against its command: check the motors' signs";
    }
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
    odometry_.Add(situation.odometry->stamp_s, situation.odometry->pose);
    const Sample<LaserScan> scan = ScanToCompare(situation.scan);
    const std::optional<Pose2> pose = odometry_.At(MiddleS(*scan));
    if (!pose) return;
    if (reference_) {
      const Pose2 moved = Between(reference_pose_, *pose);
      if (Length(moved.position()) < options_.stretch_m &&
          std::abs(moved.yaw) < Radians(options_.stretch_deg)) {
        return;
      }
      const char* contradiction = Contradiction(*reference_, *scan, moved);
      // Without a gyro the turn is only the tracks' guess, and may well be off.
      if (contradiction == nullptr && situation.attitude &&
          TurnedOtherwise(*reference_, *scan, moved)) {
        contradiction = "the laser does not see the turn that the gyro reports";
      }
      strikes_ =
          contradiction != nullptr ? strikes_ + 1 : std::max(0.0, strikes_ - kForgivenPerStretch);
      if (strikes_ > kToleratedStrikes) complaint_ = contradiction;
    }
    reference_ = scan;
    reference_pose_ = *pose;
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
    if (situation.now_s - standstill_->since_s <= kLongestStartS) return;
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
  double strikes_ = 0;
  Twist least_opposed_{INFINITY, INFINITY};
  const char* complaint_ = nullptr;
};

}  // namespace

AnalyzerKind MotionMismatchAnalyzer() {
  return {"motion_mismatch",
          {{flags::kMotionMismatch, 1}},
          Configure<Analyzer, MotionMismatch, MismatchOptions>};
}

}  // namespace kelpie
