// The simulator's terrain: what it does to rays and to the robot.

#include <catch2/catch.hpp>

#include "sensors/sim/patch_view.hpp"
#include "sensors/sim/sim_depth_camera.hpp"
#include "sensors/sim/sim_inclined_laser.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

using Piece = TerrainPiece::Kind;

// A piece across a hall, from x = 2 m on, and the robot a metre before it.
std::shared_ptr<World> HallWith(Piece kind, double length_m, double height_m) {
  Arena arena{.plan = test::DrawnPlan(8, 4).grid(),
              .start = {1, 2, 0},
              .terrain = Terrain({{kind, {2 + length_m / 2, 2, 0}, length_m, 4, height_m}})};
  return std::make_shared<World>(std::move(arena), Body{}, /*seed=*/1);
}

Truth DriveAhead(World& world, double duration_s) {
  for (int tick = 0; tick < 10 * duration_s; ++tick) {
    world.Drive({0.3, 0});
    world.At(0.1 * (tick + 1));
  }
  return world.At(duration_s);
}

TEST_CASE("A ray stops where marching along it first goes underground") {
  const Terrain terrain({{Piece::ramp, {1, 0, 0.4}, 2, 1, 0.5},
                         {Piece::stairs, {-1, 1, 2}, 1.5, 1, 0.4},
                         {Piece::stepfield, {0, -1.5, 0}, 1.2, 1.2, 0.3},
                         {Piece::block, {-1.5, -1, 1}, 1, 1, -0.4},
                         {Piece::ramp, {-2, -1.5, 0}, 1.5, 1, -0.3},
                         {Piece::overhang, {1, 1.5, 0}, 1, 1, 0.3}});
  Random random(1);
  for (int ray = 0; ray < 300; ++ray) {
    const Vec3 from{random.Uniform(-2, 2), random.Uniform(-2, 2), 0.6};
    const Vec3 direction =
        Unit(AtHeight(Direction(random.Uniform(-kPi, kPi)), -random.Uniform(0.2, 2)));
    const auto is_solid = [&](double range_m) {
      const Vec3 point = from + range_m * direction;
      return point.z <= terrain.HeightAt(point.xy()) || terrain.HangsIn(point, 0);
    };
    const double range_m = terrain.CastRay(from, direction);
    REQUIRE(is_solid(range_m + 1e-5));
    double marched_m = 0;
    while (!is_solid(marched_m)) marched_m += 0.01;
    REQUIRE(marched_m > range_m - 1e-5);
  }
}

TEST_CASE("The base climbs 0.13 m and runs into anything higher") {
  const auto low = HallWith(Piece::block, 4, 0.13);
  CHECK(DriveAhead(*low, 8).stance.height_m == Approx(0.13));
  CHECK(low->contacts() == 0);
  CHECK(low->mishaps().falls == 0);

  const auto high = HallWith(Piece::block, 4, 0.14);
  const Truth stopped = DriveAhead(*high, 8);
  CHECK(stopped.pose.x == Approx(1.75).margin(0.01));
  CHECK(stopped.stalled);
  CHECK(high->contacts() == 1);
}

TEST_CASE("The base drops 0.18 m, falls beyond that, and tips into a deep pit for good") {
  const auto [depth_m, falls, tip_overs] =
      GENERATE(table<double, int, int>({{0.18, 0, 0}, {0.2, 1, 0}, {0.6, 1, 1}}));
  const auto world = HallWith(Piece::block, 4, -depth_m);
  const Truth end = DriveAhead(*world, 8);
  CHECK(world->mishaps().falls == falls);
  CHECK(world->mishaps().tip_overs == tip_overs);
  CHECK((end.pose.x > 3) == (tip_overs == 0));
}

TEST_CASE("On a ramp the robot pitches with it, and its tracks count more than it moves") {
  const auto world = HallWith(Piece::ramp, 4, 4 * std::tan(Radians(15)));
  const Truth truth = DriveAhead(*world, 8);
  CHECK(Degrees(truth.stance.pitch_rad) == Approx(-15));
  CHECK(truth.stance.height_m == Approx((truth.pose.x - 2) * std::tan(Radians(15))));
  CHECK(truth.travel_m > truth.pose.x - 1 + 0.1);
}

TEST_CASE("The tracks spin on a slope of 36 degrees, unless the flippers are down") {
  const bool lowered = GENERATE(false, true);
  const auto world = HallWith(Piece::ramp, 2, 2 * std::tan(Radians(36)));
  if (lowered) world->SwingFlippers(0.2, -kPi / 2);
  world->At(1);
  world->SwingFlippers(0.2, 0);
  const Truth truth = DriveAhead(*world, 14);
  CHECK(world->mishaps().slips == 1);
  CHECK(world->mishaps().times_stuck == (lowered ? 0 : 1));
  CHECK((truth.pose.x > 2.6) == lowered);
}

TEST_CASE("The robot fits under an overhang of its own height, and no lower") {
  const auto [underside_m, contacts] = GENERATE(table<double, int>({{0.6, 0}, {0.58, 1}}));
  const auto world = HallWith(Piece::overhang, 0.3, underside_m);
  DriveAhead(*world, 6);
  CHECK(world->contacts() == contacts);
}

TEST_CASE("The inclined laser, the depth camera and a camera's patch all meet the terrain") {
  const auto world = HallWith(Piece::block, 1, 0.5);
  SimInclinedLaser::Spec exact;
  exact.noise_m = exact.noise_share = exact.failure_share = 0;
  const LaserScan scan = SimInclinedLaser(world, exact).Poll(0.1).value();
  CHECK(scan.ranges_m[341] == Approx(0.55 / std::sin(Radians(50))).margin(0.002));

  const DepthImage image =
      SimDepthCamera(world, {.noise_m = 0, .noise_share = 0, .failure_share = 0}).Poll(0.5).value();
  CHECK(image.millimetres[40 * 80 + 40] == Approx(1000).margin(3));
  CHECK(image.millimetres[25 * 80 + 40] == kDepthBeyondRange);

  const Camera camera = World::HeadCamera({160, 120, 1}, world->At(0.5));
  const auto shows = [&](double z_m) {
    const WallPatch patch{{8, 2, z_m}, kPi, 0.2};
    return PatchView(world->arena(), camera, patch)
        .SpotAt(*camera.Project(patch.centre))
        .has_value();
  };
  CHECK(shows(0.6));
  CHECK_FALSE(shows(0.2));
}

}  // namespace
}  // namespace kelpie
