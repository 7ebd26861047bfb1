// When a mission turns home, and how long it tries to get there.

#include "behaviors/mission/mission.hpp"

#include <catch2/catch.hpp>

#include "test/support/drawn_plan.hpp"
#include "test/support/drawn_terrain.hpp"

namespace kelpie {
namespace {

// A robot in a mapped hall, 5 m from home, whose route level answers as a test says.
struct MissionBench {
  MissionInputs Inputs() const {
    return {.now_s = now_s,
            .map = plan.grid(),
            .robot = robot,
            .corrections = corrections,
            .victims = victims,
            .hazards = hazards,
            .route = route};
  }

  // Returns how the order to go home stands.
  Progress HeadHomeFor(double duration_s, Progress travel) {
    for (const double end_s = now_s + duration_s; now_s < end_s; now_s += 0.5) {
      route.echo = {mission.route_command().serial, travel};
      mission.Step({.serial = 1, .task = Task::home}, Inputs());
    }
    return mission.status().echo.progress();
  }

  Mission mission{{}, {}, {}};
  test::DrawnPlan plan{6, 8};
  Pose2 robot{5.2, 0.5, 0};
  Corrections corrections;
  Victims victims;
  Hazards hazards;
  RouteStatus route;
  double now_s = 0;
};

TEST_CASE_METHOD(MissionBench, "The robot gives up after 90 s without a route home") {
  CHECK(HeadHomeFor(88, Progress::error) == Progress::executing);
  CHECK(HeadHomeFor(6, Progress::error) == Progress::error);
  CHECK(mission.status().reason == "no route home");
}

TEST_CASE_METHOD(MissionBench, "Time spent driving home does not count towards giving up") {
  HeadHomeFor(5, Progress::error);
  HeadHomeFor(200, Progress::executing);
  CHECK(HeadHomeFor(80, Progress::error) == Progress::executing);
}

TEST_CASE_METHOD(MissionBench, "Each blocked place on the way home has its own 90 s") {
  HeadHomeFor(80, Progress::error);
  robot.x -= 2.5;
  CHECK(HeadHomeFor(80, Progress::error) == Progress::executing);
  CHECK(HeadHomeFor(15, Progress::error) == Progress::error);
}

TEST_CASE_METHOD(MissionBench, "The robot does not give up on the way home while people walk") {
  hazards.unmapped = std::make_shared<const Obstacles>(Obstacles{.walkways = {{4.2, 0.5}}});
  CHECK(HeadHomeFor(300, Progress::error) == Progress::executing);
}

TEST_CASE_METHOD(MissionBench, "Time lost to people on the way is kept for the way home") {
  const bool people_walk = GENERATE(false, true);
  if (people_walk) {
    hazards.unmapped = std::make_shared<const Obstacles>(Obstacles{.walkways = {{3, 1.5}}});
  }
  Endurance endurance({.minutes = 10}, {}, {});
  robot.x = 3;
  for (; now_s < 30; ++now_s) REQUIRE_FALSE(endurance.MustReturn(Inputs(), now_s));
  robot.x = 5.2;
  now_s = 545;
  CHECK(endurance.MustReturn(Inputs(), now_s).has_value() == people_walk);
}

TEST_CASE_METHOD(MissionBench, "The time kept for the way home covers the way round a trench") {
  // 25 s are the reserve. The other 30 s cover 9.75 m, and the way round is over 12 m.
  const auto must_return = [&] {
    return Endurance({.minutes = 10}, {}, {}).MustReturn(Inputs(), /*elapsed_s=*/545).has_value();
  };
  CHECK_FALSE(must_return());
  TerrainMap terrain = test::DrawnTerrain(6, 8, [](Vec2 /*place*/) { return 0; });
  for (int y = 0; y < 60; ++y) terrain.kinds[terrain.frame.Index({30, y})] = GroundKind::step;
  hazards.terrain = std::make_shared<const TerrainMap>(terrain);
  CHECK(must_return());
}

}  // namespace
}  // namespace kelpie
