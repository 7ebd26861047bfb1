// The robot pushes against something that the laser did not see: its motors stall, or its wheels
// spin while the mapper sees it stand.

#include <utility>

#include "behaviors/drive/internal/command_history.hpp"
#include "behaviors/situation/analyzer.hpp"
#include "schemas/geometry/space.hpp"

namespace kelpie {
namespace {

struct StallOptions {
  double after_s = 0.2;  // Motors draw a stall's current for a moment whenever they start.
  double spin_m = 0.3;   // Well over what a mapper's fix jumps by.

  void Declare(Options options) {
    options.Number("after_s", after_s, {0, 10}, "How long the motors must stall");
    options.Number("spin_m", spin_m, {0.1, 10}, "How far the wheels must spin on the spot");
  }
};

class StalledMotors : public Analyzer {
 public:
  explicit StalledMotors(const StallOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.odometry) return;
    const bool stalls = Stalls(situation);
    if (Spins(situation) || stalls) {
      cause_ = stalls ? "the motors are stalled" : "the wheels spin";
      raised_until_s_ = situation.now_s + kLeastRaisedS;
    }
    if (situation.now_s >= raised_until_s_) return;
    FlagReport& flag = situation.Raise(flags::kMotorsStalled, 1, cause_);
    const Twist back = Retracing(situation.body, situation.approach);
    (back.turn_radps < 0   ? flag.left
     : back.turn_radps > 0 ? flag.right
     : back.speed_mps > 0  ? flag.back
                           : flag.front) = 1;
  }

 private:
  static constexpr double kLeastRaisedS = 0.3;  // So that slower modules see the flag too.

  struct Mark {
    Vec2 counted;
    Vec3 seen;  // With the height of the nose, which rises on the spot up a step.
  };

  bool Stalls(const Situation& situation) {
    if (!situation.odometry->stalled) running_s_ = situation.now_s;
    return situation.odometry->stalled && situation.now_s - running_s_ >= options_.after_s;
  }

  bool Spins(const Situation& situation) {
    constexpr double kStandingShare = 0.25;
    constexpr double kLongestGapS = 0.5;
    const double counted_s = situation.odometry->stamp_s;
    const bool has_gap = std::abs(counted_s - std::exchange(counted_s_, counted_s)) > kLongestGapS;
    if (has_gap) mark_.reset();  // The way that was made meanwhile is counted all at once.
    if (!situation.pose) return false;
    const double nose_m =
        situation.attitude ? -situation.body.length_m * std::sin(situation.attitude->pitch_rad) : 0;
    const Mark now{situation.odometry->pose.position(),
                   AtHeight(situation.pose->local.position(), nose_m)};
    if (!mark_ || Length3(now.seen - mark_->seen) > kStandingShare * options_.spin_m) mark_ = now;
    if (Distance(now.counted, mark_->counted) < options_.spin_m) return false;
    mark_ = now;
    return true;
  }

  StallOptions options_;
  double running_s_ = 0;
  std::optional<Mark> mark_;
  double counted_s_ = 0;
  const char* cause_ = "";
  double raised_until_s_ = 0;
};

}  // namespace

AnalyzerKind StalledMotorsAnalyzer() {
  return {"stalled_motors",
          {{flags::kMotorsStalled, 0.6}},
          Configure<Analyzer, StalledMotors, StallOptions>};
}

}  // namespace kelpie
