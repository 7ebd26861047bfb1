// Rugbot's algorithms III.1 and III.2. Distances are gaps to the outline rather than ranges, so
// that they fit any footprint and mount, and the front severity never jumps up with distance.

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct FrontLaserOptions {
  double front_stop_m = 0.1;
  double front_slow_s = 1.2;
  double side_stop_m = 0.06;
  double side_half_m = 0.25;
  double side_ignore_m = 0.45;
  double blocked_s = 0.5;

  void Declare(Options options) {
    options.Number("front_stop_m", front_stop_m, {0, 2}, "The gap ahead at which severity is 1");
    options.Number("front_slow_s", front_slow_s, {0.1, 2},
                   "Severity starts to rise this long before that, at top speed");
    options.Number("side_stop_m", side_stop_m, {0, 1}, "The gap beside at which severity is 1");
    options.Number("side_half_m", side_half_m, {side_stop_m + 0.01, 2},
                   "And at which it is a half");
    options.Number("side_ignore_m", side_ignore_m, {side_half_m, 2}, "And beyond which it is 0");
    options.Number("blocked_s", blocked_s, {0, 60}, "How long the safety gate may refuse a motion");
  }
};

struct SectorGaps {
  double front_m = INFINITY;
  double left_m = INFINITY;
  double right_m = INFINITY;
  double back_m = INFINITY;
};

SectorGaps MeasureGaps(const Situation& situation) {
  const double front_slope = std::tan(Radians(30));  // The paper's middle quarter of the beams.
  SectorGaps gaps;
  for (const Vec2 point : situation.obstacles) {
    const bool in_line =
        std::abs(point.y) <= std::max(situation.body.width_m / 2, front_slope * std::abs(point.x));
    double& gap_m = in_line ? (point.x > 0 ? gaps.front_m : gaps.back_m)
                            : (point.y > 0 ? gaps.left_m : gaps.right_m);
    gap_m = std::min(gap_m, situation.body.GapM(point));
  }
  return gaps;
}

class FrontLaser : public Analyzer {
 public:
  explicit FrontLaser(const FrontLaserOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    RaiseObstacle(situation);
    if (!situation.drive || !situation.drive->gate_closed) {
      gate_open_s_ = situation.now_s;
    } else if (situation.now_s - gate_open_s_ > options_.blocked_s) {
      situation.Raise(flags::kBlocked, 1, "the safety gate refuses the motion");
    }
  }

 private:
  void RaiseObstacle(Situation& situation) const {
    constexpr double kClearAheadSeverity = 0.1;
    constexpr double kClearAheadSideShare = 0.2;
    const SectorGaps gaps = MeasureGaps(situation);
    const double slow_m = options_.front_slow_s * situation.body.max_speed_mps;
    const double nearness =
        std::clamp(1 - (gaps.front_m - options_.front_stop_m) / slow_m, 0.0, 1.0);
    const double side_share = nearness > 0 ? 1 : kClearAheadSideShare;
    const double left = side_share * SideSeverity(gaps.left_m);
    const double right = side_share * SideSeverity(gaps.right_m);
    if (nearness == 0 && left == 0 && right == 0) return;

    const double front = std::lerp(kClearAheadSeverity, 1, nearness);
    FlagReport& flag = situation.Raise(
        flags::kObstacle, std::max({front, left, right}),
        fmt::format("{:.2f} m away", std::min({gaps.front_m, gaps.left_m, gaps.right_m})));
    flag.front = front;
    flag.left = left;
    flag.right = right;
    flag.back = SideSeverity(gaps.back_m);
  }

  double SideSeverity(double gap_m) const {
    if (gap_m > options_.side_ignore_m) return 0;
    const double halvings =
        (gap_m - options_.side_stop_m) / (options_.side_half_m - options_.side_stop_m);
    return std::min(1.0, std::exp2(-halvings));
  }

  FrontLaserOptions options_;
  double gate_open_s_ = 0;
};

}  // namespace

AnalyzerKind FrontLaserAnalyzer() {
  return {"front_laser",
          {{flags::kObstacle, 0.1}, {flags::kBlocked, 0.3}},
          Configure<Analyzer, FrontLaser, FrontLaserOptions>};
}

}  // namespace kelpie
