// Someone who, walking on as they do, would meet the robot on its way.

#include <utility>

#include "behaviors/situation/analyzer.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

struct MovingPeopleOptions {
  double horizon_s = 2;
  double room_m = 0.15;
  double wait_s = 5;

  void Declare(Options options) {
    options.Number("horizon_s", horizon_s, {0, 10}, "How far ahead people's motion is predicted");
    options.Number("room_m", room_m, {0, 2}, "The gap to leave them");
    options.Number("wait_s", wait_s, {0, 600},
                   "After waiting this long in one place, the robot edges on as room allows");
  }
};

class MovingPeople : public Analyzer {
 public:
  explicit MovingPeople(const MovingPeopleOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    constexpr double kOnePlaceM = 0.4;
    constexpr double kSteadyS = 0.3;  // A track's velocity is noisy.
    const double step_s = situation.now_s - std::exchange(last_s_, situation.now_s);
    if (!situation.odometry) return;
    const Vec2 place = situation.odometry->pose.position();
    if (situation.nearby.people.empty() || Distance(place, waited_at_) > kOnePlaceM) {
      waited_at_ = place;
      waited_s_ = 0;
    }
    const auto meets = [&](const MovingPerson& person) { return Meets(situation, person); };
    if (std::ranges::any_of(situation.nearby.people, meets)) met_s_ = situation.now_s;
    // Someone who paces to and fro would otherwise hold the robot for good.
    if (situation.now_s - met_s_ > kSteadyS || waited_s_ > options_.wait_s) return;
    waited_s_ += step_s;
    situation.Raise(flags::kPersonCrossing, 1, "waiting for someone to pass");
  }

 private:
  // Where the robot would be after this distance, in its own frame.
  static Vec2 WayAhead(const Situation& situation, double distance_m) {
    if (!situation.route || situation.route->waypoints.empty() || !situation.pose) {
      return {distance_m, 0};
    }
    const BehaviorCommand& route = *situation.route;
    const Pose2 robot = route.map_from_local * situation.pose->local * situation.lead;
    return Inverse(robot) *
           PointAlong(route.waypoints,
                      DistanceAlong(route.waypoints, robot.position()) + distance_m);
  }

  // Standing still is no help against someone who comes from behind.
  bool Meets(const Situation& situation, const MovingPerson& person) const {
    constexpr double kStepS = 0.2;
    const Body& body = situation.body;
    const double apart_m = body.TurningRadiusM() + kPersonRadiusM + options_.room_m;
    for (int step = 1; step * kStepS <= options_.horizon_s; ++step) {
      const Vec2 robot = WayAhead(situation, step * kStepS * body.max_speed_mps);
      const Vec2 walker = person.position + step * kStepS * person.velocity_mps;
      if (Distance(robot, walker) < std::min(apart_m, Length(walker))) return true;
    }
    return false;
  }

  MovingPeopleOptions options_;
  Vec2 waited_at_;
  double waited_s_ = 0;
  double met_s_ = -INFINITY;
  double last_s_ = 0;
};

}  // namespace

AnalyzerKind MovingPeopleAnalyzer() {
  return {"moving_people",
          {{flags::kPersonCrossing, 0.3}},
          Configure<Analyzer, MovingPeople, MovingPeopleOptions>};
}

}  // namespace kelpie
