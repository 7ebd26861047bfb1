// The simulated robot keeps the figures on which trials are compared.

#include <catch2/catch.hpp>

#include "sensors/sim/maze.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_head.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

Arena Hall(Pose2 start) { return {.plan = test::DrawnPlan(20, 8).grid(), .start = start}; }

std::shared_ptr<World> WorldOf(Arena arena, std::uint64_t seed = 1) {
  return std::make_shared<World>(std::move(arena), Body{}, seed);
}

// Returns the last reading.
Odometry DriveFor(SimBase& base, Twist twist, double from_s, double to_s) {
  Odometry last;
  for (auto tick = std::lround(from_s / 0.02) + 1; tick <= std::lround(to_s / 0.02); ++tick) {
    base.Apply({.twist = twist});
    last = base.Poll(0.02 * tick).value();
  }
  return last;
}

TEST_CASE("The simulated base keeps to its top speed and acceleration, and has a watchdog") {
  const auto world = WorldOf(Hall({1, 4, 0}));
  SimBase base(world, {});
  DriveFor(base, {3, 0}, 0, 2);
  CHECK(world->At(0.25).twist.speed_mps == Approx(0.25).margin(0.011));
  CHECK(world->At(2).twist.speed_mps == 0.5);
  CHECK(world->At(3).twist.speed_mps == 0);
}

TEST_CASE("Contact stops the base, stalls the motors and is counted once") {
  const auto world = WorldOf(Hall({19, 4, 0}));
  SimBase base(world, {});
  CHECK(DriveFor(base, {0.5, 0}, 0, 4).stalled);
  CHECK(world->At(4).pose.x == Approx(19.75).margin(0.01));
  CHECK(world->contacts() == 1);
  CHECK_FALSE(DriveFor(base, {-0.05, 0}, 4, 5).stalled);
  DriveFor(base, {-0.1, 0}, 5, 5.2);
  CHECK(DriveFor(base, {0, 1}, 5.2, 7).stalled);  // A corner reaches 10 cm further than a side.
  CHECK(world->contacts() == 2);
}

TEST_CASE("Odometry and gyro err differently in each run, up to their stated bounds") {
  double worst_distance = 0;
  double worst_turn = 0;
  double worst_drift_deg = 0;
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const auto world = WorldOf(Hall({4, 2, 0}), seed);
    SimBase base(world, {});
    const Odometry odometry = DriveFor(base, {0.5, 0.5}, 0, 1);
    worst_distance = std::max(worst_distance, std::abs(odometry.twist.speed_mps / 0.5 - 1));
    worst_turn = std::max(worst_turn, std::abs(odometry.twist.turn_radps / 0.5 - 1));
    const double yaw_rad = SimGyro(world, {}).Poll(120).value().yaw_rad;
    worst_drift_deg =
        std::max(worst_drift_deg, std::abs(Degrees(yaw_rad - world->At(120).turn_rad)) / 2);
  }
  CHECK(worst_distance == Approx(0.0275).margin(0.0025));
  CHECK(worst_turn == Approx(0.09).margin(0.01));
  CHECK(worst_drift_deg == Approx(1.9).margin(0.2));
}

TEST_CASE("The simulated laser has the stated beams, noise and failures") {
  const double range_m = GENERATE(0.5, 4.0);
  SimLaser laser(WorldOf(Hall({20 - range_m - 0.15, 4, 0})), {});
  int failed = 0;
  int count = 0;
  double square_sum = 0;
  for (int sweep = 1; sweep <= 100; ++sweep) {
    const LaserScan scan = laser.Poll(0.1 * sweep).value();
    REQUIRE_FALSE(laser.Poll(0.1 * sweep + 0.05));
    REQUIRE(scan.ranges_m.size() == 682);
    failed += std::ranges::count_if(scan.ranges_m, [](float range) { return std::isnan(range); });
    for (std::size_t beam = 330; beam < 350; ++beam) {
      if (std::isnan(scan.ranges_m[beam])) continue;
      square_sum += std::pow(scan.ranges_m[beam] - range_m / std::cos(BeamBearing(scan, beam)), 2);
      ++count;
    }
  }
  CHECK(failed == Approx(682).epsilon(0.15));
  CHECK(std::sqrt(square_sum / count) == Approx(std::max(0.01, 0.01 * range_m)).epsilon(0.06));
}

TEST_CASE("The simulated laser is swept while the robot turns") {
  const auto world = WorldOf(Hall({10, 4, 0}));
  SimBase base(world, {});
  DriveFor(base, {0, 1.5}, 0, 0.5);
  const LaserScan scan =
      SimLaser(world,
               {.mount = {}, .range_max_m = 30, .noise_m = 0, .noise_share = 0, .failure_share = 0})
          .Poll(0.5)
          .value();
  const auto seen_from = [&](double stamp_s) {
    return 4 / std::abs(std::sin(world->At(stamp_s).pose.yaw + scan.angle_min_rad));
  };
  CHECK(scan.ranges_m.front() == Approx(seen_from(scan.stamp_s)).margin(0.002));
  CHECK(scan.ranges_m.front() != Approx(seen_from(0.5)).margin(0.02));
}

TEST_CASE("The simulated head turns at 90 degrees a second, as far as its stops") {
  SimHead head(WorldOf(Hall({4, 4, 0})), {});
  head.Apply({.pan_rad = 3, .tilt_rad = -3});
  CHECK(Degrees(head.Poll(1).value().pan_rad) == Approx(90));
  const HeadState end = head.Poll(3).value();
  CHECK(Degrees(end.pan_rad) == Approx(135));
  CHECK(Degrees(end.tilt_rad) == Approx(-45));
}

TEST_CASE("In the thermal camera a far thing reads cool, and one behind a wall does not show") {
  Arena arena = Hall({19, 4, 0});
  arena.heat_sources.push_back({.patch = {{20, 4, 0.55}, kPi, 0.1}, .temperature_c = 50});
  const auto hottest_c = [&] {
    const ThermalImage image = SimThermalCamera(WorldOf(arena), {}).Poll(1).value();
    return ToCelsius(std::ranges::max(image.centikelvin));
  };
  CHECK(hottest_c() == Approx(50.9).margin(0.5));  // The worst of the noise is 3 or 4 sigma.
  arena.start.x = 5;
  CHECK(hottest_c() == Approx(27).margin(4));
  arena.plan = test::DrawnPlan(20, 8).Solid({19.8, 3}, {19.85, 5}).grid();
  CHECK(hottest_c() == Approx(21.1).margin(0.3));
}

TEST_CASE("A walker shows in the laser only while there, and turns back before the robot") {
  Arena arena = Hall({4, 4, 0});
  arena.people.push_back(
      {.from = {7, 4}, .to = {1, 4}, .speed_mps = 1, .arrives_s = 1, .leaves_s = 9});
  const auto world = WorldOf(arena);
  SimLaser laser(world, {.failure_share = 0});
  double nearest_m = INFINITY;
  for (int sweep = 1; sweep <= 100; ++sweep) {
    world->At(0.1 * sweep);
    const float ahead_m = laser.Poll(0.1 * sweep).value().ranges_m[341];
    if (sweep < 10 || sweep > 90) CHECK(std::isinf(ahead_m));
    nearest_m = std::min<double>(nearest_m, ahead_m);
  }
  CHECK(nearest_m == Approx(0.45).margin(0.1));
}

struct ArenaFolder : test::ScratchDir {
  ArenaFolder() {
    for (const auto& [name, bytes] : GenerateMaze(5)) Write(name, bytes);
  }
  Arena Load(const std::string& yaml) const { return LoadArena(Write("bad.yaml", yaml), Body{}); }
  const std::string head = "floor_plan: plan.yaml\nstart: {x: 0.65, y: 0.65, yaw: 0}\n";
};

TEST_CASE_METHOD(ArenaFolder, "A bad arena is refused with file, line and cause") {
  CHECK(Load(head).victims.empty());
  CHECK_THROWS_WITH(Load(head + "minutes: -1"), Contains("bad.yaml:3: minutes must be from"));
  CHECK_THROWS_WITH(Load(head + "victim: []"), Contains("did you mean 'victims'"));
  CHECK_THROWS_WITH(Load(head + "victims:\n- {x: 1, yaw: 0}"),
                    Contains(":4: victims[0] lacks the key 'y'"));
  CHECK_THROWS_WITH(Load(head + "victims: [{x: 99, y: 1, yaw: 0}]"),
                    Contains("victims[0].x must be"));
  CHECK_THROWS_WITH(Load(head + "victims: [{x: 1, y: 1, yaw: 90}]"), Contains("yaw must be"));
  CHECK_THROWS_WITH(Load("floor_plan: plan.yaml\nstart: {x: 0.1, y: 1}"),
                    Contains(":2: start puts the robot in a wall"));
  CHECK_THROWS_WITH(Load("floor_plan: gone.yaml\nstart: {}"),
                    Contains("gone.yaml: cannot be read"));
  Write("plan.pgm", "P5\n100 100\n255\nshort");
  CHECK_THROWS_WITH(Load(head), Contains("plan.pgm: is a cut-off PGM"));
  Write("plan.pgm", "P5\n1000000 1000000\n255\n");
  CHECK_THROWS_WITH(Load(head), Contains("is 1000000 x 1000000 pixels"));
  Write("plan.pgm", "\x89PNG\r\n\x1a\n");
  CHECK_THROWS_WITH(Load(head), Contains("damaged PNG"));
}

TEST_CASE_METHOD(ArenaFolder,
                 "A floor plan's first row is its top, and its unknown cells stay unknown") {
  Write("two.pgm", std::string("P5\n# A comment.\n2 2\n255\n\x00\xCD\xFE\xFE", 28));
  const Grid plan =
      LoadFloorPlan(Write("two.yaml", "{image: two.pgm, resolution: 0.05, origin: [-1, -2, 0]}"));
  CHECK(plan.cells == std::vector<std::uint8_t>{0, 0, 100, kUnknownCell});
  CHECK(ValueAt(plan, plan.frame.CellAt({-0.975, -1.925})) == 100);
}

TEST_CASE_METHOD(ArenaFolder, "A generated maze has its victims on the faces of its panels") {
  const Arena maze = LoadArena(path() / "arena.yaml", Body{});
  REQUIRE(maze.victims.size() >= 4);
  for (const WarmDisc& victim : maze.victims) {
    const Vec2 facing = Direction(victim.patch.yaw);
    CHECK(maze.CastRay(victim.patch.centre.xy() + 0.5 * facing, -1 * facing, 1) ==
          Approx(0.5).margin(0.002));
  }
  CHECK(GenerateMaze(5) == GenerateMaze(5));
  CHECK(GenerateMaze(5) != GenerateMaze(6));
}

}  // namespace
}  // namespace kelpie
