// What the route level asks for. With neither flag raised the robot roams, as Rugbot does.

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct RouteFlagOptions {
  double life_s = 2;

  void Declare(Options options) {
    options.Number("life_s", life_s, {0.5, 60},
                   "How long a route is followed without being checked");
  }
};

class RouteFlags : public Analyzer {
 public:
  explicit RouteFlags(const RouteFlagOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    const BehaviorCommand* route = situation.route.IfFresh(situation.now_s, options_.life_s);
    if (route == nullptr) {
      // Standing by would let a recovery run on. A robot may have no route level at all, though.
      situation.Raise(situation.route ? flags::kStaleSensor : flags::kStandby, 1,
                      "the route level is silent");
    } else if (route->input_is_stale) {
      situation.Raise(flags::kStaleSensor, 1, route->purpose);
    } else if (route->motion == Motion::travel && !route->waypoints.empty() && situation.pose) {
      situation.Raise(flags::kRoute, 1, route->purpose);
    } else if (route->motion != Motion::roam) {
      situation.Raise(flags::kStandby, 1, route->purpose);
    }
  }

 private:
  RouteFlagOptions options_;
};

}  // namespace

AnalyzerKind RouteAnalyzer() {
  return {"route",
          {{flags::kRoute, 0.3}, {flags::kStandby, 0.3}},
          Configure<Analyzer, RouteFlags, RouteFlagOptions>};
}

}  // namespace kelpie
