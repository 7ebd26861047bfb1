// Rugbot's section III-D.1: the robot means to move, and has got nowhere for some time.

#include <optional>

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct StuckOptions {
  double window_s = 3;
  double distance_m = 0.08;
  double turn_deg = 20;

  void Declare(Options options) {
    options.Number("window_s", window_s, {0.5, 60}, "How long the robot may try to get away");
    options.Number("distance_m", distance_m, {0.01, 2}, "Moving this far counts as getting away");
    options.Number("turn_deg", turn_deg, {1, 179}, "And so does turning this far");
  }
};

class Stuck : public Analyzer {
 public:
  explicit Stuck(const StuckOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.odometry) return;
    const StampedPose now{situation.now_s, situation.odometry->pose};
    if (!anchor_ || !situation.wanted_to_move || HasLeftAnchor(now.pose)) {
      anchor_ = now;
      looked_s_ = 0;
    }
    if (AwaitsView(situation)) {
      looked_s_ = std::min(kLongestLookS, looked_s_ + now.stamp_s - last_s_);
    }
    last_s_ = now.stamp_s;
    if (now.stamp_s - anchor_->stamp_s < options_.window_s + looked_s_) return;
    situation.Raise(flags::kStuck, 1, fmt::format("no progress for {:g} s", options_.window_s));
    anchor_ = now;  // Whoever handles the flag gets a whole window too.
    looked_s_ = 0;
  }

 private:
  static constexpr double kLongestLookS = 5;  // For the head to turn to either side.

  // The gate lets nothing through, and yet does not refuse.
  static bool AwaitsView(const Situation& situation) {
    return situation.ground.can_look && situation.drive && situation.drive->commanded == Twist{} &&
           !situation.drive->gate_closed;
  }

  bool HasLeftAnchor(const Pose2& pose) const {
    const Pose2 moved = Between(anchor_->pose, pose);
    return Length(moved.position()) > options_.distance_m ||
           std::abs(moved.yaw) > Radians(options_.turn_deg);
  }

  StuckOptions options_;
  std::optional<StampedPose> anchor_;
  double looked_s_ = 0;
  double last_s_ = 0;
};

}  // namespace

AnalyzerKind StuckAnalyzer() {
  return {"stuck", {{flags::kStuck, 0.5}}, Configure<Analyzer, Stuck, StuckOptions>};
}

}  // namespace kelpie
