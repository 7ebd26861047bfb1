// Each guard against rough ground, on and off, in the same scenario.

#include <catch2/catch.hpp>

#include "sensors/sensor_thread.hpp"
#include "sensors/sim/sim_inclined_laser.hpp"
#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

Arena HallWithTrench() { return Hall(6, 2.4, {{Piece::block, {3.2, 1.2, 0}, 1, 2.4, -0.4}}); }

TEST_CASE("Either the inclined laser or the depth camera keeps the robot out of a trench") {
  const auto [settings, falls] =
      GENERATE(table<Assignments, int>({{Assignments{}, 0},
                                        {{kNoDepthCamera}, 0},
                                        {{kNoInclinedLaser}, 0},
                                        {Assignments{kNoDepthCamera, kNoInclinedLaser}, 1}}));
  CAPTURE(settings);
  RoughRun robot(HallWithTrench(), settings);
  robot.Complete(Order::go_to, {5.2, 1.2}, 15);
  CHECK(robot.world().mishaps().falls == falls);
  CHECK((robot.Accidents() == 0) == (falls == 0));
}

TEST_CASE("The last gate stops at a trench although the behaviours charge at it") {
  RoughRun robot(HallWithTrench(),
                 {kNoDepthCamera, "mission.strategy=roam", "behavior.flags.ditch=0",
                  "behavior.flags.stuck=0", "behavior.analyzers.front_laser.front_stop_m=0",
                  "behavior.analyzers.front_laser.front_slow_s=0.1",
                  "behavior.analyzers.inclined_laser.reach_m=0.05"});
  robot.Complete(Order::autonomy_on, {}, 10);
  CHECK(std::ranges::any_of(robot.world().Path(),
                            [](const StampedPose& at) { return at.pose.x > 2.25; }));
  CHECK(robot.Accidents() == 0);
}

TEST_CASE("A roaming robot backs off from a ditch") {
  RoughRun robot(HallWithTrench(), {"mission.strategy=roam"});
  robot.Send(Order::autonomy_on);
  bool backed_off = false;
  for (int tick = 0; tick < 150; ++tick) {
    robot.RunFor(0.1);
    backed_off = backed_off || robot.store().Latest(topics::kStatus)->reason ==
                                   "backing off: the ground falls away ahead";
  }
  CHECK(backed_off);
  CHECK(robot.Accidents() == 0);
}

TEST_CASE("A pit that starts inside the inclined laser's line is looked at or driven clear of") {
  const bool can_look = GENERATE(true, false);
  Arena arena = Hall(5, 3, {{Piece::block, {0.8, 2.3, 0}, 1.2, 0.8, -0.4}});
  RoughRun robot(arena, can_look ? Assignments{} : Assignments{kNoDepthCamera});
  robot.Complete(Order::go_to, {0.8, 2.5}, 10);
  CHECK(robot.Accidents() == 0);
  if (!can_look) CHECK(robot.world().Path().back().pose.x > 1);  // It did not turn where it stood.
}

TEST_CASE("Only the depth camera saves the robot from a low beam, and it passes under a high one") {
  const auto [underside_m, settings, contacts, passes] =
      GENERATE(table<double, Assignments, int, bool>({{0.55, Assignments{}, 0, false},
                                                      {0.55, {kNoDepthCamera}, 1, false},
                                                      {0.7, Assignments{}, 0, true}}));
  CAPTURE(underside_m, settings);
  RoughRun robot(Hall(6, 2, {{Piece::overhang, {3, 1, 0}, 0.2, 2, underside_m}}), settings);
  robot.Complete(Order::go_to, {5, 1}, 14);
  CHECK(std::min(1, robot.world().contacts()) == contacts);
  CHECK((robot.truth().pose.x > 4) == passes);
}

TEST_CASE("The robot crosses a block of 0.11 m, and keeps off one of 0.16 m") {
  const double height_m = GENERATE(0.11, 0.16);
  RoughRun robot(Hall(6, 2, {{Piece::block, {3, 1, 0}, 1, 2, height_m}}));
  robot.Complete(Order::go_to, {5, 1}, 20);
  CHECK(robot.Accidents() == 0);
  CHECK((robot.truth().pose.x > 4) == (height_m < 0.13));
}

TEST_CASE("Unless scans are levelled, a robot that tilts on a ramp maps the floor as a wall") {
  const bool levelled = GENERATE(true, false);
  Arena arena = Hall(
      8, 3,
      {{Piece::block, {0.75, 1.5, 0}, 1.5, 3, 0.32}, {Piece::ramp, {2.1, 1.5, kPi}, 1.2, 3, 0.32}});
  RoughRun robot(arena, {levelled ? "terrain.level_scans=true" : "terrain.level_scans=false"});
  robot.Drive({0.3, 0}, 4.5);
  robot.Drive({}, 2);
  REQUIRE(Degrees(robot.truth().stance.pitch_rad) == Approx(15).margin(1));
  CHECK((robot.PhantomCells() > 20) == !levelled);
  CHECK((robot.PhantomCells() == 0) == levelled);
}

TEST_CASE("Unless the terrain overrules it, the laser closes a ramp that rises through its plane") {
  const bool overruled = GENERATE(true, false);
  const std::string on = overruled ? "true" : "false";
  RoughRun robot(
      Hall(7, 2,
           {{Piece::ramp, {3.5, 1, 0}, 2, 2, 0.535}, {Piece::block, {5.75, 1, 0}, 2.5, 2, 0.535}}),
      {"terrain.level_scans=" + on, "mappers.main.clear_phantoms=" + on});
  robot.RunFor(3);
  CHECK((robot.PhantomCells() > 20) == !overruled);
  robot.Complete(Order::autonomy_on, {}, 25);
  CHECK(std::ranges::any_of(robot.world().Path(),
                            [](const StampedPose& at) { return at.pose.x > 3.9; }) == overruled);
}

TEST_CASE(
    "Of a short way across a side slope and a longer level one, the lattice takes the level") {
  const bool on_lattice = GENERATE(true, false);
  Arena arena =
      Hall(6, 4.2, {{Piece::ramp, {3, 1.2, -kPi / 2}, 2.4, 1.8, 2.4 * std::tan(Radians(10))}});
  arena.start = {1, 2.0, 0};
  RoughRun robot(arena,
                 {on_lattice ? "route.lattice.enabled=true" : "route.lattice.enabled=false"});
  robot.Complete(Order::go_to, {5, 2.0});
  CHECK(Distance(robot.truth().pose.position(), {5, 2.0}) < 0.4);
  CHECK(robot.Accidents() == 0);
  const double most_deg =
      Degrees(std::ranges::max(robot.world().Stances(), {}, &Stance::TiltRad).TiltRad());
  CAPTURE(on_lattice, most_deg);
  CHECK((on_lattice ? most_deg < 4 : most_deg > 8));
}

// An inclined laser that stops reporting.
struct DyingLaser {
  using Reading = LaserScan;
  std::optional<LaserScan> Poll(double now_s) {
    return now_s < 4 ? laser.Poll(now_s) : std::nullopt;
  }

  SimInclinedLaser laser;
};

TEST_CASE("An inclined laser that falls silent stops autonomy, and the status says so") {
  RoughRun robot(Hall(8, 2, {}), {kNoInclinedLaser});
  robot.modules().Add<SensorThread<DyingLaser>>(
      {"dying", 0.02}, DyingLaser{SimInclinedLaser(robot.shared_world(), {})},
      topics::kInclinedScan);
  robot.Complete(Order::go_to, {7, 1}, 4);
  CHECK(robot.truth().twist.speed_mps > 0.4);
  robot.RunFor(1.2);
  CHECK(robot.truth().twist.speed_mps == 0);
  CHECK_THAT(robot.store().Latest(topics::kStatus)->reason, Catch::Contains("inclined laser"));
}

TEST_CASE("The flippers come down by themselves on a step, and obey the joystick") {
  RoughRun robot(Hall(6, 2, {{Piece::block, {4, 1, 0}, 4, 2, 0.1}}));
  robot.Drive({0.3, 0}, 4);
  CHECK(Degrees(robot.truth().flipper_rad) < 10);
  robot.Drive({0.3, 0}, 5);
  CHECK(Degrees(robot.truth().flipper_rad) > 85);
  robot.Drive({}, 0.5, -1);
  robot.Drive({0.1, 0}, 1);
  CHECK(Degrees(robot.truth().flipper_rad) == Approx(45).margin(6));
}

TEST_CASE("A gimbal keeps the laser level on a ramp") {
  RoughRun robot(Hall(6, 2, {{Piece::ramp, {3, 1, 0.3}, 3, 3, 0.8}}),
                 {"devices.gimbal.kind=sim_gimbal"});
  robot.Drive({0.3, 0}, 7);
  const Truth truth = robot.truth();
  const Pose3 laser = Pose3::Of(truth.pose, truth.stance) *
                      Pose3::Of({.roll = truth.gimbal_roll_rad, .pitch = truth.gimbal_pitch_rad});
  CHECK(Degrees(truth.stance.TiltRad()) > 14);
  CHECK(Degrees(std::acos(laser.up.z)) < 0.6);
}

TEST_CASE("A sweep of the gimbal finds a low block, and is refused without a gimbal") {
  const bool has_gimbal = GENERATE(true, false);
  RoughRun robot(Hall(5, 3, {{Piece::block, {2.5, 1.5, 0}, 0.6, 1, 0.25}}),
                 {kNoDepthCamera, kNoInclinedLaser,
                  has_gimbal ? "devices.gimbal.kind=sim_gimbal" : "devices.gimbal.kind=none"});
  robot.RunFor(2);
  robot.store().Write(topics::kSweepCommand, {.serial = 7});
  robot.RunFor(6);
  const Echo echo = robot.store().Latest(topics::kSweepStatus)->echo;
  CHECK(echo.serial() == 7);
  CHECK(echo.progress() == (has_gimbal ? Progress::done : Progress::error));
  CHECK((std::ranges::count(robot.store().Latest(topics::kTerrain)->kinds, GroundKind::step) >=
         8) == has_gimbal);
  CHECK(robot.PhantomCells() == 0);
}

}  // namespace
}  // namespace kelpie::test
