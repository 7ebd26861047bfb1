// Rugbot's section III-D.3: steps and falls as severities, which replace the front laser's where
// they are worse. The paper takes heights from the robot's own ground, and so sees an obstacle in
// every ramp; here they are the heights of edges.

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct InclinedLaserOptions {
  double least_step_m = 0.03;
  double least_fall_m = 0.04;
  double reach_m = 0.35;
  double ditch_m = 0.4;  // Beyond reach_m, or Obstacle Avoidance turns away first.

  void Declare(Options options) {
    options.Number("least_step_m", least_step_m, {0, 1},
                   "Severity rises from this step to robot.climb_m");
    options.Number("least_fall_m", least_fall_m, {0, 1},
                   "Severity rises from this fall to robot.drop_m");
    options.Number("reach_m", reach_m, {0.05, 2}, "Edges count up to this far from the outline");
    options.Number("ditch_m", ditch_m, {0, 2},
                   "Without a route, a drop this near ahead is a ditch");
  }
};

class InclinedLaser : public Analyzer {
 public:
  explicit InclinedLaser(const InclinedLaserOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    MergeSeverities(situation);
    RaiseDitch(situation);
  }

 private:
  double Severity(double step_m, const Body& body) const {
    const double least_m = step_m > 0 ? options_.least_step_m : options_.least_fall_m;
    const double most_m = step_m > 0 ? body.climb_m : body.drop_m;
    return std::clamp((std::abs(step_m) - least_m) / std::max(most_m - least_m, 1e-3), 0.0, 1.0);
  }

  void MergeSeverities(Situation& situation) const {
    const Body& body = situation.body;
    for (const auto& [place, step_m] : situation.ground.edges) {
      const auto severity = static_cast<float>(Severity(step_m, body));
      if (severity == 0 || place.x < body.length_m / 2 || body.GapM(place) > options_.reach_m)
        continue;
      auto found = std::ranges::find(situation.flags, flags::kObstacle, &FlagReport::name);
      FlagReport& flag =
          found != situation.flags.end() ? *found : situation.Raise(flags::kObstacle, 0, "");
      const bool in_line = std::abs(place.y) <= body.width_m / 2;
      float& side = in_line ? flag.front : (place.y > 0 ? flag.left : flag.right);
      side = std::max(side, severity);
      if (severity <= flag.severity) continue;
      flag.severity = severity;
      flag.detail = fmt::format("{:.2f} m {}", std::abs(step_m), step_m > 0 ? "high" : "deep");
    }
  }

  // A route already goes round the drops that it knows, and may pass close by them.
  void RaiseDitch(Situation& situation) const {
    constexpr double kAtTheEdgeM = 0.07;
    const bool approaches = situation.drive && situation.drive->commanded.speed_mps > 0;
    const bool has_route = situation.route && situation.route->motion == Motion::travel;
    const Body& body = situation.body;
    const auto is_ditch = [&](Vec2 drop) {
      return drop.x > body.length_m / 2 && std::abs(drop.y) < body.width_m / 2 &&
             body.GapM(drop) < (has_route ? kAtTheEdgeM : options_.ditch_m);
    };
    if (approaches && std::ranges::any_of(situation.ground.drops, is_ditch)) {
      situation.Raise(flags::kDitch, 1, "the ground falls away ahead").front = 1;
    }
  }

  InclinedLaserOptions options_;
};

}  // namespace

AnalyzerKind InclinedLaserAnalyzer() {
  return {"inclined_laser",
          {{flags::kDitch, 0.8}},
          Configure<Analyzer, InclinedLaser, InclinedLaserOptions>};
}

}  // namespace kelpie
