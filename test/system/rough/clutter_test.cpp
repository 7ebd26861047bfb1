// Whole searches among what a level laser misses or misreads, and among people.

#include <catch2/catch.hpp>

#include "schemas/messages/obstacles.hpp"
#include "sensors/sim/internal/figures.hpp"
#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

std::ptrdiff_t ConfirmedBy(RoughRun& robot) {
  return std::ranges::count(robot.store().Latest(topics::kVictims)->victims, VictimState::confirmed,
                            &Victim::state);
}

std::string EndOf(RoughRun& robot) { return robot.store().Latest(topics::kStatus)->reason; }

// Two rooms, joined by a door 1.3 m wide at (4, 2).
Arena RoomsWithDoor() {
  return {.plan = DrawnPlan(8, 4).Solid({4, 0}, {4.1, 4}).Open({4, 1.35}, {4.1, 2.65}).grid(),
          .start = {1, 2, 0},
          .victims = {{.patch = {{4.1, 0.5, 0.3}, 0, 0.15}}}};
}

TEST_CASE("Someone on the floor is listed, and their limbs below the laser are not touched") {
  const Posture posture = GENERATE(Posture::sitting, Posture::lying);
  const Assignments sensors =
      GENERATE(Assignments{}, Assignments{kNoInclinedLaser, kNoDepthCamera});
  CAPTURE(posture, sensors);
  Arena arena = RoomsWithDoor();
  arena.victims = {{.patch = {{2.8, 0.25, UsualFaceHeightM(posture)}, kPi / 2, 0.2}}};
  arena.props = BodyOf(arena.victims[0], posture, 0, arena.ambient_c);
  RoughRun robot(arena, sensors);
  robot.Complete(Order::autonomy_on, {}, 200);
  CHECK(std::ranges::any_of(robot.store().Latest(topics::kVictims)->victims, [](auto& victim) {
    return victim.state != VictimState::rejected &&
           Distance(victim.position.xy(), {1.8, -1.75}) < 1;
  }));
  CHECK(robot.Accidents() == 0);
  CHECK(std::ranges::any_of(robot.world().Path(), [](auto& at) { return at.pose.x > 4.1; }));
}

TEST_CASE("Black furniture that no sensor sees is met at a crawl, once, and remembered") {
  Arena arena = Hall(7, 3, {});
  arena.props = {
      {.centre = {3.5, 1.5, 0}, .length_m = 0.6, .width_m = 0.8, .surface = Prop::Surface::black}};
  RoughRun robot(arena, {kNoInclinedLaser, kNoDepthCamera});
  robot.Send(Order::go_to, {5, 0});
  double speed_mps = 0;
  while (robot.world().contacts() == 0 && robot.NowS() < 40) {
    speed_mps = robot.truth().twist.speed_mps;
    robot.RunFor(0.1);
  }
  CHECK(speed_mps == Approx(0.12).margin(0.01));
  robot.RunFor(60);
  robot.Complete(Order::go_to, {0.8, 1.5}, 60);
  CHECK(robot.truth().pose.x < 1.2);
  CHECK(robot.world().contacts() == 1);
  CHECK(robot.store().Latest(topics::kObstacles)->touches.size() == 1);
}

TEST_CASE("A black table, under which all sensors see the floor, is met at a crawl and once") {
  Arena arena = Hall(6, 4, {});
  arena.props = {{.centre = {3.5, 2, 0},
                  .length_m = 0.6,
                  .width_m = 1.4,
                  .bottom_m = 0.46,
                  .top_m = 0.5,
                  .surface = Prop::Surface::black}};
  RoughRun robot(arena);
  robot.Send(Order::go_to, {4.4, 0});
  double speed_mps = 0;
  while (robot.world().contacts() == 0 && robot.NowS() < 40) {
    speed_mps = robot.truth().twist.speed_mps;
    robot.RunFor(0.1);
  }
  CHECK(speed_mps == Approx(0.12).margin(0.01));
  robot.RunFor(40);
  CHECK(robot.world().contacts() == 1);
}

TEST_CASE("Someone who paces through the only door delays the search, and does not end it") {
  Arena arena = RoomsWithDoor();
  arena.people = {{.from = {2.8, 2}, .to = {5.3, 2}, .speed_mps = 0.6}};
  RoughRun robot(arena);
  robot.Complete(Order::autonomy_on, {}, 400);
  CHECK(EndOf(robot) == "home; everything within reach has been searched");
  CHECK(ConfirmedBy(robot) == 1);
  CHECK(robot.Accidents() == 0);
}

TEST_CASE("A long robot whose laser sits ahead of its centre turns round in a dead end") {
  RoughRun robot(
      {.plan = DrawnPlan(7, 3).Solid({0, 1.2}, {5.5, 3}).grid(), .start = {0.8, 0.6, kPi}},
      {"robot.length_m=0.63", "robot.width_m=0.51", "devices.front_laser.mount.x_m=0.2",
       "devices.head.kind=none", "devices.flippers.kind=none", kNoInclinedLaser, kNoDepthCamera});
  robot.Complete(Order::autonomy_on, {}, 60);
  CHECK(std::ranges::any_of(robot.world().Path(), [](auto& at) { return at.pose.x > 4; }));
  CHECK(robot.Accidents() == 0);
}

TEST_CASE("A robot whose laser faces backwards does not roam into a wall") {
  RoughRun robot(Hall(3, 2, {}), {"devices.front_laser.mount.yaw_deg=180", "mission.strategy=roam",
                                  kNoInclinedLaser, kNoDepthCamera});
  robot.Complete(Order::autonomy_on, {}, 40);
  CHECK(robot.Accidents() == 0);
}

TEST_CASE("A thermal camera that stamps its pictures late still places a victim as stated") {
  RoughRun robot(RoomsWithDoor(), {"devices.thermal_camera.timing.latency_s=0.15",
                                   "devices.thermal_camera.timing.stamp=arrival"});
  robot.Complete(Order::autonomy_on, {}, 200);
  REQUIRE(ConfirmedBy(robot) == 1);
  const Victim victim = *std::ranges::find(robot.store().Latest(topics::kVictims)->victims,
                                           VictimState::confirmed, &Victim::state);
  CHECK(Distance(victim.position.xy(), {3.1, -1.5}) < victim.uncertainty_m);
}

}  // namespace
}  // namespace kelpie::test
