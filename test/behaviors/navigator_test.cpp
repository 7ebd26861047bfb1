#include "behaviors/route/navigator.hpp"

#include <catch2/catch.hpp>

#include "mapping/paths/polyline.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

using test::DrawnPlan;

struct RouteBench {
  void Step(const std::vector<Vec2>& unmapped = {}) {
    now_s += 0.25;
    navigator.Step({.now_s = now_s,
                    .command = command,
                    .map = plan.grid(),
                    .map_is_new = true,
                    .robot = robot,
                    .unmapped_obstacles = unmapped,
                    .keep_out_zones = zones,
                    .decision = &decision});
  }
  double MiddleY() const {
    const std::vector<Vec2>& path = navigator.command().waypoints;
    return PointAlong(path, DistanceAlong(path, {4, 2})).y;
  }
  Progress progress() const { return ProgressOf(command.serial, navigator.status().echo); }

  DrawnPlan plan{8, 4};
  Navigator navigator{{}};
  RouteCommand command{.serial = 1, .motion = Motion::travel, .goal = {7, 1}, .reach_m = 0.3};
  Vec2 robot{1, 1};
  std::vector<KeepOutZone> zones;
  Decision decision;
  double now_s = 0;
};

TEST_CASE_METHOD(RouteBench,
                 "A path stands while it is safe, and is planned again when it is not") {
  Step();
  const std::uint64_t serial = navigator.command().serial;
  plan.Solid({4, 3.5}, {4.5, 4});
  Step();
  CHECK(navigator.command().serial == serial);
  CHECK(MiddleY() < 1.3);

  SECTION("by the new map") {
    plan.Solid({4, 0}, {4.1, 1.5});
    Step();
  }
  SECTION("by the laser alone") { Step({{4, 0.5}, {4, 1}, {4, 1.5}}); }
  SECTION("by a keep-out zone") {
    zones.push_back({.corners = {{3.5, 0}, {4.5, 0}, {4.5, 1.5}, {3.5, 1.5}}});
    Step();
  }
  CHECK(navigator.command().serial > serial);
  CHECK(MiddleY() > 1.9);
}

TEST_CASE_METHOD(RouteBench, "A goal behind a diagonal wall one cell thick has no route") {
  for (int step = 0; step < 80; ++step) {
    const Vec2 corner{2 + 0.05 * step, 0.05 * step};
    plan.Solid(corner, corner + Vec2{0.05, 0.05});
  }
  Step();
  CHECK(progress() == Progress::error);
  CHECK(navigator.status().reason == "no route");
  CHECK(navigator.command().motion == Motion::hold);
}

TEST_CASE_METHOD(RouteBench,
                 "There is a way out from beside a wall and from inside a keep-out zone") {
  SECTION("wall") { robot = {1, 0.3}; }
  SECTION("zone") { zones.push_back({.corners = {{0, 0}, {2.5, 0}, {2.5, 4}, {0, 4}}}); }
  Step();
  CHECK(progress() == Progress::executing);
  CHECK(navigator.status().remaining_m == Approx(6).margin(0.4));
}

TEST_CASE_METHOD(RouteBench,
                 "Arrival counts only where the behaviour level echoes this very path") {
  Step();
  decision.echo = {navigator.command().serial - 1, Progress::done};
  Step();
  CHECK(progress() == Progress::executing);
  decision.echo = {navigator.command().serial, Progress::done};
  Step();
  CHECK(progress() == Progress::done);
}

TEST_CASE_METHOD(RouteBench, "A way that the robot cannot take is marked as blocked for a while") {
  decision.wants_to_move = true;
  while (now_s < 12) Step();
  CHECK(navigator.status().blocked_spots.empty());
  Step();
  CHECK(navigator.status().blocked_spots.size() == 1);
  decision.wants_to_move = false;
  while (now_s < 53) Step();
  CHECK(navigator.status().blocked_spots.empty());
}

}  // namespace
}  // namespace kelpie
