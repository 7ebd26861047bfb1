// The base says that its motors push against something that the laser did not see.

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct StallOptions {
  double after_s = 0.2;  // Motors draw a stall's current for a moment whenever they start.

  void Declare(Options options) {
    options.Number("after_s", after_s, {0, 10}, "How long the motors must stall");
  }
};

class StalledMotors : public Analyzer {
 public:
  explicit StalledMotors(const StallOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.odometry || !situation.odometry->stalled) {
      running_s_ = situation.now_s;
    } else if (situation.now_s - running_s_ >= options_.after_s) {
      const bool reversing = situation.drive && situation.drive->commanded.speed_mps < 0;
      FlagReport& flag = situation.Raise(flags::kMotorsStalled, 1, "the motors are stalled");
      (reversing ? flag.back : flag.front) = 1;
    }
  }

 private:
  StallOptions options_;
  double running_s_ = 0;
};

}  // namespace

AnalyzerKind StalledMotorsAnalyzer() {
  return {"stalled_motors",
          {{flags::kMotorsStalled, 0.6}},
          Configure<Analyzer, StalledMotors, StallOptions>};
}

}  // namespace kelpie
