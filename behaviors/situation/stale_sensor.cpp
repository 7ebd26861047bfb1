// Stale input means stop. Ages go by the readings' own stamps, so a frozen driver counts too.

#include "behaviors/drive/failed_beams.hpp"
#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct StaleOptions {
  double scan_s = 0.35;
  double odometry_s = 0.35;
  double attitude_s = 0.5;
  double fix_s = 2;

  void Declare(Options options) {
    options.Number("scan_s", scan_s, {0.05, 10}, "The oldest scan that autonomy drives by");
    options.Number("odometry_s", odometry_s, {0.05, 10}, "The oldest odometry");
    options.Number("attitude_s", attitude_s, {0.05, 10}, "The oldest roll and pitch, given a gyro");
    options.Number("fix_s", fix_s, {0.1, 60}, "The oldest fix from the mapper, on a route");
  }
};

class StaleSensor : public Analyzer {
 public:
  explicit StaleSensor(const StaleOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (const char* complaint = Complaint(situation)) {
      situation.Raise(flags::kStaleSensor, 1, complaint);
    } else if (situation.footing) {
      if (auto distrust = Distrust(*situation.footing, situation.now_s))
        situation.Raise(flags::kStaleSensor, 1, *distrust);
    }
  }

 private:
  const char* Complaint(const Situation& now) const {
    // A stamp from the future is as untrustworthy as one from the past.
    const auto is_stale = [&](double stamp_s, double limit_s) {
      return std::abs(now.now_s - stamp_s) > limit_s;
    };
    if (!now.scan || is_stale(now.scan->stamp_s + now.scan->sweep_s, options_.scan_s)) {
      return "the laser is silent";
    }
    if (!IsUsable(*now.scan)) return "most of the laser's beams fail";
    if (!now.odometry || is_stale(now.odometry->stamp_s, options_.odometry_s))
      return "the base is silent";
    if (now.attitude ? is_stale(now.attitude->stamp_s, options_.attitude_s) : now.has_gyro)
      return "the gyro is silent";
    const bool travels = now.route && now.route->motion == Motion::travel;
    if (travels && (!now.pose || is_stale(now.pose->fix_stamp_s, options_.fix_s))) {
      return "the mapper is silent";
    }
    return nullptr;
  }

  StaleOptions options_;
};

}  // namespace

AnalyzerKind StaleSensorAnalyzer() {
  return {
      "stale_sensor", {{flags::kStaleSensor, 1}}, Configure<Analyzer, StaleSensor, StaleOptions>};
}

}  // namespace kelpie
