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

constexpr double kToSeeTheStairsS = 2;  // Until then the laser takes them for a wall.

Arena HallWithStairs() {
  return Hall(7, 1.4,
              {{Piece::stairs, {2.75, 0.7, 0}, 1.5, 1.4, 0.5},
               {Piece::block, {5.25, 0.7, 0}, 3.5, 1.4, 0.5}});
}

TEST_CASE("With its nose on a riser the robot still reads the steps as low, and climbs them") {
  RoughRun robot = RoughRun::Imperfect(HallWithStairs(), /*seed=*/3);
  robot.RunFor(kToSeeTheStairsS);
  robot.Complete(Order::go_to, {4.2, 0.7});
  CHECK(robot.truth().pose.x > 3.9);
  CHECK(robot.Accidents() == 0);
  CHECK(robot.store().Latest(topics::kElevation)->height_m == Approx(0.5).margin(0.03));
}

TEST_CASE("Called home from halfway up the stairs, the robot turns only once it is off them") {
  RoughRun robot = RoughRun::Imperfect(HallWithStairs());
  robot.RunFor(kToSeeTheStairsS);
  robot.Send(Order::go_to, {3.5, 0});
  while (robot.truth().stance.height_m < 0.25 && robot.NowS() < 30) robot.RunFor(0.2);
  REQUIRE(robot.truth().stance.height_m >= 0.25);
  robot.Complete(Order::go_to, {0.8, 0.7}, 60);
  CHECK(robot.truth().pose.x < 1.2);
  CHECK(robot.Accidents() == 0);
  for (const Stance& stance : robot.world().Stances())
    REQUIRE(std::abs(Degrees(stance.roll_rad)) < 12);
}

TEST_CASE("Flippers that have failed are named, and no step is tried without them") {
  const std::string fault = GENERATE("drop_out", "freeze", "garbage");
  CAPTURE(fault);
  RoughRun robot =
      RoughRun::Imperfect(HallWithStairs(), 1,
                          {"devices.flippers.fault.kind=" + fault, "devices.flippers.fault.at_s=1",
                           "devices.flippers.fault.for_s=11"});
  robot.RunFor(kToSeeTheStairsS);
  robot.Send(Order::go_to, {3.5, 0});
  robot.RunFor(11.5 - kToSeeTheStairsS);
  CHECK(robot.truth().pose.x < 1.75);
  CHECK_THAT(robot.store().Latest(topics::kStatus)->reason, Catch::Contains("drive: the flippers"));
  robot.Complete(Order::go_to, {4.2, 0.7}, 60);
  CHECK(robot.truth().pose.x > 3.9);
  CHECK(robot.Accidents() == 0);
}

}  // namespace
}  // namespace kelpie::test
