// The whole of it at once: the example robot, its drivers, threads, late devices and rigid bodies.

#include "test/drivers/rig/rigid_pioneer.hpp"

#include <csignal>

#include <catch2/catch.hpp>

#include "servers/trial/score.hpp"
#include "test/drivers/rig/running_robot.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

TEST_CASE("The example Pioneer searches a room and comes home, on late devices and rigid wheels") {
  // The victim lies beyond the thermopile's range, and the laser cannot see behind the start.
  test::RigidPioneer pioneer({.plan = test::DrawnPlan(3.4, 1.8).grid(),
                              .start = {0.7, 0.9, 0},
                              .victims = {{.patch = {{3.4, 0.9, 0.55}, kPi, 0.3}}}});
  test::RunningRobot robot(pioneer.yaml(), {.environment = test::RigidPioneer::Environment()});
  for (const std::string device : {"base", "front_laser", "gyro", "thermopile"}) {
    INFO(device);
    REQUIRE(test::Eventually([&] { return robot.Report(device).up; }));
  }
  REQUIRE(test::Process(robot.Client({"send", "autonomy", "on"})).Wait().status == 0);
  const bool finished = test::Eventually(
      [&] { return robot.Latest(topics::kMissionStatus).phase == Phase::finished; }, 300);
  INFO(robot.Latest(topics::kStatus).reason << '\n' << robot.process().Err());
  REQUIRE(finished);
  REQUIRE(test::Eventually([&] { return pioneer.Stands(); }));
  REQUIRE(test::Eventually(
      [&] { return robot.MappedM2() > 0 && !robot.Latest(topics::kVictims).victims.empty(); }));

  const Score score = Scorer(pioneer.world())
                          .Conclude(robot.Latest(topics::kMap), robot.Latest(topics::kVictims),
                                    robot.Latest(topics::kMissionStatus));
  INFO(ToJson(score));
  CHECK_THAT(score.outcome, Catch::StartsWith("home"));
  CHECK(score.path_m > 1);
  CHECK(score.from_start_m < 0.3);
  CHECK(score.contacts == 0);
  CHECK(score.floor_mapped >= 0.95);
  CHECK(score.found == 1);
  CHECK(score.false_reports == 0);
  CHECK(test::Eventually(
      [&] { return pioneer.ErrorM(InMap(robot.Latest(topics::kPose)).position()) < 0.1; }));
  robot.process().Signal(SIGINT);
  CHECK(robot.process().Wait().status == 0);
}

}  // namespace
}  // namespace kelpie
