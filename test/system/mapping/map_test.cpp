// The command map, as a user runs it, and mappers side by side.

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "behaviors/mission/mission.hpp"
#include "schemas/messages/mappers.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"
#include "test/support/process.hpp"
#include "test/support/relations.hpp"
#include "test/support/wall_world.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::RunKelpie;

// Forty scans on a straight way of 1.95 m. The tenth stamp steps back.
std::string ShortCarmenLog(bool has_odometry) {
  test::WallRobot robot;
  robot.beams = 241;
  std::string text;
  for (int tick = 0; tick < 40; ++tick) {
    const std::vector<float> ranges = robot.Move(test::FurnishedRoom(), {0.5, 0}).scan.ranges_m;
    text += fmt::format("FLASER 181 {0} {1} 0 0 {1} 0 0 {2} host 0\n",
                        fmt::join(ranges.begin() + 30, ranges.end() - 30, " "),
                        has_odometry ? 7 + 0.05 * tick : 0, tick == 9 ? 1000 : 1000 + 0.1 * tick);
  }
  return text;
}

TEST_CASE("Each mapper maps a log, with a pose for each scan in file order") {
  const std::string mapper = GENERATE("slam", "particle_filter", "belief_grid");
  const test::ScratchDir folder;
  const test::Outcome run = RunKelpie({"map", folder.Write("a log", ShortCarmenLog(true)), "--out",
                                       folder / "out", "--mapper", mapper});
  INFO(mapper << run.err);
  REQUIRE(run.status == 0);
  CHECK_THAT(run.out, Contains("Mapped 40 scans") && Contains("Stamps out of order: 1"));
  const std::vector<StampedPose> poses = test::ReadTum(folder / "out/trajectory.tum");
  REQUIRE(poses.size() == 40);
  CHECK(poses[9].stamp_s == 1000);
  CHECK(Length(poses[0].pose.position()) < 1e-3);
  CHECK(Distance(poses[39].pose.position(), {1.95, 0}) < 0.08);
  for (const char* file : {"map.yaml", "map.pgm", "map.tif"}) CHECK(exists(folder / "out" / file));
}

TEST_CASE("A log without odometry is mapped from its scans, with a warning") {
  const test::ScratchDir folder;
  const std::string log = folder.Write("log", ShortCarmenLog(false));
  const test::Outcome run = RunKelpie({"map", log, "--out", folder / "out"});
  REQUIRE(run.status == 0);
  CHECK_THAT(run.err, Contains("no odometry: mapping from the scans alone"));
  CHECK(test::ReadTum(folder / "out/trajectory.tum").back().pose.x == Approx(1.95).margin(0.05));
}

TEST_CASE("Mapping refuses bad input with its cause, and leaves no output") {
  const test::ScratchDir folder;
  const auto refusal = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"map", "--out", folder / "out"});
    const test::Outcome run = RunKelpie(words);
    CHECK(run.status == 2);
    CHECK_FALSE(exists(folder / "out"));
    return run.err;
  };
  const std::string good = folder.Write("good", ShortCarmenLog(true));
  CHECK_THAT(refusal({folder / "absent"}), Contains("absent"));
  CHECK_THAT(refusal({folder.Write("bad", ShortCarmenLog(true) + "FLASER x\n")}),
             Contains("bad:41"));
  CHECK_THAT(refusal({good, "--mapper", "best"}), Contains("slam, particle_filter, belief_grid"));
  CHECK_THAT(refusal({good, "--set", "mappers.main.resolution_m=0"}), Contains("resolution_m"));
  CHECK_THAT(
      refusal({folder.Write("no odometry", ShortCarmenLog(false)), "--mapper", "belief_grid"}),
      Contains("none of its scans could be placed"));
}

TEST_CASE("Three mappers run side by side, each in buffers of its own") {
  const Configuration configuration = LoadConfiguration(
      {}, {"mappers.robbie.kind=particle_filter", "mappers.iub.kind=belief_grid"});
  SteppedRobot robot(configuration, OpenArena("house", configuration.body), 1);
  robot.Send(Order::autonomy_on);
  robot.RunFor(30);
  const Vec2 main = robot.store().Latest(topics::kPoseFix)->local.position();
  REQUIRE(Length(main) > 1);
  for (const std::string name : {"robbie", "iub"}) {
    const Sample<PoseFix> fix = robot.store().Latest(Topic<PoseFix>{name + "/pose_fix"});
    CHECK(Distance(fix->local.position(), main) < 0.3);
    CHECK(std::ranges::count_if(robot.store().Latest(Topic<Grid>{name + "/map"})->cells,
                                IsOccupied) > 100);
  }
  CHECK(robot.store().Latest(Topic<Particles>{"robbie/particles"})->poses.size() == 2000);
}

TEST_CASE("The operator's goal moves with a correction of the map") {
  const Grid map = test::DrawnPlan(6, 4).grid();
  const Victims victims;
  const RouteStatus route;
  Mission mission({}, {}, {});
  const auto goal_after = [&](const Corrections& corrections, double now_s) {
    mission.Step({.serial = 1, .task = Task::go_to, .goal = {4, 2}}, {.now_s = now_s,
                                                                      .map = map,
                                                                      .robot = {1, 1, 0},
                                                                      .corrections = corrections,
                                                                      .victims = victims,
                                                                      .route = route});
    return mission.route_command().goal;
  };
  CHECK(Distance(goal_after({.map_from_local = {{0, {0.2, 0, 0}}}}, 10), {4, 2}) < 1e-9);
  CHECK(Distance(goal_after({.map_from_local = {{0, {0.2, 0.5, 0}}}}, 11), {4, 2.5}) < 1e-9);
}

void CheckAccuracy(const std::string& name, test::RelationError limit) {
  const auto data = test::PublicData();
  if (!data) return;
  const test::ScratchDir folder;
  REQUIRE(
      RunKelpie({"map", *data / "laser" / (name + ".clf.bz2"), "--out", folder / "out"}).status ==
      0);
  const test::RelationError error = test::ScoreByRelations(
      test::ReadTum(folder / "out/trajectory.tum"), *data / "laser" / (name + ".relations"));
  CHECK(error.distance_m < limit.distance_m);
  CHECK(error.turn_deg < limit.turn_deg);
}

// The limits are the best errors that other systems are known to reach.
TEST_CASE("SLAM is accurate in the Intel lab") { CheckAccuracy("intel", {0.0229, 0.385}); }
TEST_CASE("SLAM is accurate in Freiburg 079") { CheckAccuracy("fr079", {0.035, 0.44}); }
TEST_CASE("SLAM is accurate in Killian Court") { CheckAccuracy("killian", {0.035, 0.33}); }

}  // namespace
}  // namespace kelpie
