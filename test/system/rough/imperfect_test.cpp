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

}  // namespace
}  // namespace kelpie::test
