// The robot of imperfect.yaml, whose devices are late and mounted askew, in the rigid world.

#include <catch2/catch.hpp>

#include "servers/robot/arenas.hpp"
#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

TEST_CASE("Late and skewed sensors map no terrain on a flat floor") {
  RoughRun robot = RoughRun::Imperfect(OpenArena("maze:2", {}), /*seed=*/2);
  robot.Send(Order::autonomy_on);
  for (int second = 0; second < 30; ++second) {
    robot.RunFor(1);
    const std::vector<GroundKind>& kinds = robot.store().Latest(topics::kTerrain)->kinds;
    REQUIRE(std::ranges::count_if(kinds, IsInaccessible) <= 2);
    REQUIRE(std::ranges::count(kinds, GroundKind::uneven) <= 5);
  }
}

TEST_CASE("The robot's height does not creep up over humps") {
  std::vector<TerrainPiece> humps;
  for (const double x_m : {3.0, 6.0}) {
    humps.push_back({Piece::ramp, {x_m - 0.6, 1, 0}, 1.2, 2, 0.21});
    humps.push_back({Piece::ramp, {x_m + 0.6, 1, kPi}, 1.2, 2, 0.21});
  }
  RoughRun robot = RoughRun::Imperfect(Hall(10, 2, humps));
  for (const double beyond_m : {4.6, 7.7}) {
    while (robot.truth().pose.x < beyond_m && robot.NowS() < 40) robot.Drive({0.28, 0}, 0.2);
    CHECK(robot.truth().pose.x >= beyond_m);
    CHECK(robot.store().Latest(topics::kElevation)->height_m == Approx(0).margin(0.01));
  }
}

Arena HallWithStairs() {
  return Hall(7, 1.4,
              {{Piece::stairs, {2.75, 0.7, 0}, 1.5, 1.4, 0.5},
               {Piece::block, {5.25, 0.7, 0}, 3.5, 1.4, 0.5}});
}

// Searches until it is that high, or two minutes are up.
void ClimbTo(double height_m, RoughRun& robot) {
  const double end_s = robot.NowS() + 120;
  robot.Send(Order::autonomy_on);
  while (robot.truth().stance.height_m < height_m && robot.NowS() < end_s) robot.RunFor(0.2);
  REQUIRE(robot.truth().stance.height_m >= height_m);
}

TEST_CASE("With its nose on a riser the robot still reads the steps as low, and climbs them") {
  RoughRun robot = RoughRun::Imperfect(HallWithStairs(), /*seed=*/3);
  ClimbTo(0.49, robot);
  robot.RunFor(3);
  CHECK(robot.Accidents() == 0);
  CHECK(robot.store().Latest(topics::kElevation)->height_m == Approx(0.5).margin(0.03));
}

TEST_CASE("Called home from halfway up the stairs, the robot turns only once it is off them") {
  RoughRun robot = RoughRun::Imperfect(HallWithStairs());
  ClimbTo(0.25, robot);
  robot.Complete(Order::go_to, {0.8, 0.7}, 60);
  CHECK(robot.truth().pose.x < 1.2);
  CHECK(robot.Accidents() == 0);
  for (const Stance& stance : robot.world().Stances()) {
    const bool is_on_the_flight = stance.height_m > 0.1 && stance.height_m < 0.45;
    if (is_on_the_flight) REQUIRE(std::abs(Degrees(stance.roll_rad)) < 14);  // Side on is 18°.
  }
}

TEST_CASE("Flippers that have failed are named, and no step is tried without them") {
  const std::string fault = GENERATE("drop_out", "freeze", "garbage");
  CAPTURE(fault);
  RoughRun robot =
      RoughRun::Imperfect(HallWithStairs(), 1,
                          {"devices.flippers.fault.kind=" + fault, "devices.flippers.fault.at_s=1",
                           "devices.flippers.fault.for_s=25"});
  robot.Send(Order::autonomy_on);
  bool is_named = false;
  while (robot.NowS() < 25) {
    robot.RunFor(0.5);
    const std::string status = robot.store().Latest(topics::kStatus)->reason;
    is_named = is_named || status.find("drive: the flippers") != std::string::npos;
    REQUIRE(robot.truth().stance.height_m < 0.05);  // The first step is twice that.
  }
  CHECK(is_named);
  ClimbTo(0.3, robot);
  CHECK(robot.Accidents() == 0);
}

}  // namespace
}  // namespace kelpie::test
