// The belief grid and the particle filter, in the terms of their papers.

#include <numeric>

#include <catch2/catch.hpp>

#include "mapping/classic/belief_grid.hpp"
#include "mapping/classic/particle_filter.hpp"
#include "test/support/mapping_rig.hpp"

namespace kelpie {
namespace {

TEST_CASE("A belief is bounded, so that 50 scans reverse it completely") {
  const Vec2 door{1.03, 0.02};
  test::MappingRig<BeliefGrid> rig(test::WallWorld().Line({1.015, -1}, {1.015, 1}));
  const auto after_scans = [&](int scans) {
    rig.Wait(scans * test::WallRobot::kTickS);
    rig.Finish();
    return +rig.CellAt(door);
  };
  CHECK(after_scans(200) == 100);
  rig.world = test::WallWorld().Line({2, -1}, {2, 1});
  CHECK(IsOccupied(after_scans(24)));
  CHECK(after_scans(1) == kUnknownCell);
  CHECK(after_scans(24) == 2);
  CHECK(after_scans(1) == 0);
}

TEST_CASE("The belief grid discards beams beyond the reliable range") {
  test::MappingRig<BeliefGrid> rig(
      test::WallWorld().Line({3.2, -3}, {3.2, 3}).Line({-3, 2.8}, {3, 2.8}));
  rig.Wait(2);
  CHECK(rig.CellAt({1, 0}) == kUnknownCell);
  CHECK(IsFree(rig.CellAt({0, 1})));
  CHECK(test::CountOccupied(rig.Map(), {3, -3}, {4, 3}) == 0);
  CHECK(test::CountOccupied(rig.Map(), {-0.5, 2.7}, {0.5, 2.9}) >= 20);
}

TEST_CASE("The belief grid takes its heading from the compass, where tracks skid") {
  const bool has_compass = GENERATE(true, false);
  test::MappingRig<BeliefGrid> rig(test::FurnishedRoom());
  rig.robot.distance_scale = 1;
  rig.robot.turn_scale = 1.3;
  rig.tamper = [&](test::Readings&) {
    if (!has_compass) return;
    rig.store.Write(topics::kAttitude,
                    {.stamp_s = rig.robot.now_s(), .yaw_rad = WrapAngle(rig.robot.pose().yaw + 2)});
  };
  rig.Wait(0.5);
  rig.Visit({{3, 0}, {1, 2}, {-1.5, -1}});
  CHECK((rig.WallsTrue() > 0.95) == has_compass);
  CHECK((rig.ErrorM() < 0.05) == has_compass);
}

TEST_CASE("Reduced scan points lie 15 cm apart, and keep the ends of each segment") {
  std::vector<Vec2> points;
  for (int i = 0; i <= 10; ++i) points.push_back({i / 16.0, 0});
  points.insert(points.end(), {{1, 0}, {1.0625, 0}, {1.125, 0}});
  CHECK((ReduceScanPoints(points) ==
         std::vector<Vec2>{
             {0, 0}, {0.1875, 0}, {0.375, 0}, {0.5625, 0}, {0.625, 0}, {1, 0}, {1.125, 0}}));
  CHECK(ReduceScanPoints({}).empty());
}

TEST_CASE("The counting grid holds the share of the views in which a cell was occupied") {
  const auto wall_at = [](double x) {
    Outline outline;
    for (int i = -10; i <= 10; ++i) {
      outline.points.push_back({.position = {x, 0.1 * i}, .normal = {-1, 0}, .joined = i < 10});
    }
    return ScanView(outline, 0.05);
  };
  CountingGrid grid(0.05, 0);
  CountingGrid wary(0.05, 2);
  for (const double x : {1.01, 1.01, 1.01, 2.01}) {
    grid.Draw(wall_at(x), {});
    wary.Draw(wall_at(x), {});
  }
  const std::array<Vec2, 1> ahead{{{1.03, 0}}};
  CHECK(grid.SumUnder(ahead, {}) == Approx(0.75));
  CHECK(wary.SumUnder(ahead, {}) == Approx(0.5));
  CHECK(grid.SumUnder(ahead, {1, 0, 0}) == Approx(1));
  CHECK(grid.SumUnder(ahead, {-0.5, 0, 0}) == 0);
  CHECK(grid.SumUnder(ahead, {900, 0, 0}) == 0);
}

TEST_CASE("Three legs in a row are not drawn as a wall, and a wall seen end on is") {
  const int echoes = GENERATE(3, 6);
  Outline outline;
  for (int i = 0; i < echoes; ++i) {
    outline.points.push_back({.position = {2 + 0.5 * i, 0.5},
                              .normal = {0, -1},
                              .range_m = 2 + 0.5 * i,
                              .joined = i + 1 < echoes});
  }
  CountingGrid grid(0.05, 0);
  grid.Draw(ScanView(outline, 0.05), {});
  CHECK(grid.SumUnder(std::array<Vec2, 1>{{{2.25, 0.52}}}, {}) == Approx(echoes == 3 ? 0 : 1));
}

TEST_CASE("The pose is the mean of the best particles, also where their headings wrap") {
  ParticleCloud cloud(2000, {0, 0, kPi});
  cloud.Drift({1, 0, 0}, {});  // To x = -1, give or take 15 cm and 5 degrees.
  cloud.Measure([](const Pose2& pose) { return std::exp(-10 * std::abs(pose.x + 1.2)); });
  CHECK(cloud.MeanOfBest(0.05).x == Approx(-1.2).margin(0.01));
  CHECK(std::abs(cloud.MeanOfBest(0.05).yaw) == Approx(kPi).margin(0.03));
  CHECK(cloud.MeanOfBest(1).x == Approx(-1).margin(0.01));
  cloud.Resample();
  CHECK(cloud.particles().size() == 2000);
  CHECK(cloud.MeanOfBest(1).x < -1.1);
}

TEST_CASE("The particle filter maps a room despite skidding, and publishes its particles") {
  test::MappingRig<ParticleFilter> rig(test::FurnishedRoom());
  rig.robot.turn_scale = 1.3;
  rig.Visit({{3, 0}, {1, 2}, {-1.5, -1}, {0, 0}});
  rig.Wait(1);
  CHECK(rig.ErrorM() < 0.08);
  CHECK(rig.WallsTrue() > 0.9);
  const Particles particles = *rig.store.Latest(topics::kParticles);
  REQUIRE(particles.poses.size() == 2000);
  CHECK(std::accumulate(particles.weights.begin(), particles.weights.end(), 0.0) == Approx(1));
  CHECK(Length(particles.poses[0].position()) < 0.15);
}

}  // namespace
}  // namespace kelpie
