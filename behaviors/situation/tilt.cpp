// Dangerous roll or pitch. The severity lies in the direction in which the robot would fall.

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct TiltOptions {
  // The default robot reaches 28° on the highest edge that it climbs, and tips at 45°.
  double roll_deg = 30;
  double pitch_deg = 33;

  void Declare(Options options) {
    options.Number("roll_deg", roll_deg, {1, 80}, "More roll than this is dangerous");
    options.Number("pitch_deg", pitch_deg, {1, 80}, "More pitch than this is dangerous");
  }
};

class Tilt : public Analyzer {
 public:
  explicit Tilt(const TiltOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.attitude) return;
    const double roll_deg = Degrees(situation.attitude->roll_rad);
    const double pitch_deg = Degrees(situation.attitude->pitch_rad);
    const double roll = Severity(roll_deg, options_.roll_deg);
    const double pitch = Severity(pitch_deg, options_.pitch_deg);
    if (roll == 0 && pitch == 0) return;
    FlagReport& flag =
        situation.Raise(flags::kTilted, std::max(roll, pitch),
                        fmt::format("roll {:.0f}°, pitch {:.0f}°", roll_deg, pitch_deg));
    (roll_deg > 0 ? flag.right : flag.left) = roll;
    (pitch_deg > 0 ? flag.front : flag.back) = pitch;
  }

 private:
  // A half just past the limit, and 1 at twice the limit.
  static double Severity(double angle_deg, double limit_deg) {
    return std::abs(angle_deg) > limit_deg ? std::min(1.0, std::abs(angle_deg) / (2 * limit_deg))
                                           : 0;
  }

  TiltOptions options_;
};

}  // namespace

AnalyzerKind TiltAnalyzer() {
  return {"tilt", {{flags::kTilted, 0.8}}, Configure<Analyzer, Tilt, TiltOptions>};
}

}  // namespace kelpie
