// A laser that is dazzled, or that measures too long, shows a clear way where there is a wall.
// Walls do not go all at once, so the last scan that showed them is held against each new one,
// until they are back or autonomy is switched off.

#include "behaviors/situation/analyzer.hpp"
#include "behaviors/situation/scan_comparison.hpp"

namespace kelpie {
namespace {

struct VanishingOptions {
  double share = 0.8;

  void Declare(Options options) {
    options.Number("share", share, {0.3, 1},
                   "Autonomy stops where more than this share of the echoes vanish at once");
  }
};

// The share of the earlier scan's echoes that the later one sees straight through, or fails on.
double VanishedShare(const LaserScan& earlier, const LaserScan& later, const Pose2& moved) {
  constexpr int kLeastEchoes = 30;
  constexpr double kLongerShare = 1.15;
  constexpr double kNoiseM = 0.05;
  // At the end of its range a laser loses echoes anyway.
  const double sure_range_m = 0.9 * earlier.range_max_m;
  int compared = 0;
  int vanished = 0;
  CompareEchoes(earlier, later, moved, sure_range_m, [&](double expected_m, double seen_m) {
    ++compared;
    const bool is_there =
        seen_m >= later.range_min_m && seen_m <= kLongerShare * expected_m + kNoiseM;
    vanished += is_there ? 0 : 1;
  });
  return 1.0 * vanished / std::max(kLeastEchoes, compared);
}

class VanishingWalls : public Analyzer {
 public:
  explicit VanishingWalls(const VanishingOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.scan || !situation.odometry) return;
    if (std::exchange(sequence_, situation.scan.sequence) != situation.scan.sequence) {
      Judge(situation);
    }
    if (have_vanished_) {
      situation.Raise(flags::kStaleSensor, 1, "the laser has lost the walls that it just saw");
    }
  }

 private:
  void Judge(const Situation& now) {
    constexpr double kSameTiltRad = Radians(2);  // A tilt takes the beams off the floor.
    const Pose2 pose = now.odometry->pose;
    const Vec2 tilt = now.attitude ? Vec2{now.attitude->roll_rad, now.attitude->pitch_rad} : Vec2{};
    const bool is_judged = trusted_ && now.drive && now.drive->mode == Mode::autonomous &&
                           (have_vanished_ || Distance(tilt, trusted_tilt_) < kSameTiltRad);
    // Half the share to let go, so that braking cannot end the alarm.
    have_vanished_ =
        is_judged && VanishedShare(*trusted_, *now.scan, Between(trusted_pose_, pose)) >
                         (have_vanished_ ? 0.5 : 1) * options_.share;
    if (have_vanished_) return;
    trusted_ = now.scan;
    trusted_pose_ = pose;
    trusted_tilt_ = tilt;
  }

  VanishingOptions options_;
  std::uint64_t sequence_ = 0;
  Sample<LaserScan> trusted_;
  Pose2 trusted_pose_;
  Vec2 trusted_tilt_;
  bool have_vanished_ = false;
};

}  // namespace

AnalyzerKind VanishingWallsAnalyzer() {
  return {"vanishing_walls", {}, Configure<Analyzer, VanishingWalls, VanishingOptions>};
}

}  // namespace kelpie
