// The rigid base on terrain.

#include <catch2/catch.hpp>

#include "test/sensors/physics/driver.hpp"

namespace kelpie::test {
namespace {

using Ground = TerrainPiece::Kind;

// Returns where it is after the tracks have run this far.
Truth Cover(Driver& driver, double distance_m, double speed_mps) {
  driver.Drive({speed_mps, 0}, distance_m / speed_mps);
  return driver.Drive({}, 2);
}

TEST_CASE("The rigid default robot climbs 0.13 m on its flippers, and meets a higher edge") {
  const double speed_mps = GENERATE(0.1, 0.25, 0.5);
  Driver low(Hall({Across(Ground::block, 2, 4, 0.13)}), kTracked);
  low.LowerFlippers();
  CHECK(Cover(low, 2, speed_mps).stance.height_m == Approx(0.13).margin(0.001));
  CHECK(low.IsUnharmed());

  Driver high(Hall({Across(Ground::block, 2, 4, 0.14)}), kTracked);
  high.LowerFlippers();
  CHECK(Cover(high, 2, speed_mps).pose.x == Approx(1.75).margin(0.005));
  CHECK(high.world.contacts() == 1);
  CHECK(high.ever_stalled);
}

TEST_CASE("The rigid default robot takes a drop of 0.18 m, and a deeper one is a fall") {
  const double speed_mps = GENERATE(0.1, 0.25, 0.5);
  Driver low(Hall({Across(Ground::block, 0, 2, 0.18)}), kTracked);
  CHECK(low.world.At(0).stance.height_m == Approx(0.18).margin(0.001));
  CHECK(Cover(low, 2, speed_mps).stance.TiltRad() < 0.001);
  CHECK(low.IsUnharmed());

  Driver high(Hall({Across(Ground::block, 0, 2, 0.21)}), kTracked);
  Cover(high, 2, speed_mps);
  CHECK(high.world.mishaps().falls == 1);
}

TEST_CASE("The rigid default robot crosses the built-in grades of ramp, stairs and stepfield") {
  const auto hump = [](Ground kind, double length_m, double height_m) {
    return std::vector{Across(kind, 2, length_m, height_m),
                       Across(Ground::block, 2 + length_m, 0.8, height_m),
                       Across(kind, 2.8 + length_m, length_m, height_m, kPi)};
  };
  const std::array courses{hump(Ground::ramp, 1.7, 0.455), hump(Ground::stairs, 1.5, 0.5),
                           std::vector{Across(Ground::stepfield, 2, 1.2, 0.08)}};
  Driver driver(Hall(courses.at(GENERATE(0, 1, 2))), kTracked);
  driver.LowerFlippers();
  CHECK(Cover(driver, 6.4, GENERATE(0.15, 0.3)).pose.x > 6.6);
  CHECK(driver.IsUnharmed());
  CHECK(driver.world.mishaps().times_stuck == 0);
}

TEST_CASE("Tracks that lie along a step's edge rest on it as a plate does") {
  Arena arena = Hall({Across(Ground::block, 2, 2, 0.1)});
  arena.start = {1.97, 2, kPi / 2};
  Driver driver(arena, kTracked);
  const Truth rest = driver.Drive({}, 1);
  const Pose3 base = Pose3::Of(rest.pose, rest.stance);
  CHECK(base.Inward({2, 2, 0.1}).z == Approx(0).margin(0.005));
  CHECK(rest.stance.TiltRad() > Radians(20));
}

TEST_CASE("A rigid base tips over at a step where its centre of mass is high, and drives no more") {
  SimulatorOptions options = kTracked;
  options.centre_of_mass_m = 0.25;
  Driver driver(Hall({Across(Ground::block, 0, 2, 0.1)}), options);
  const Truth fallen = Cover(driver, 2, 0.1);
  CHECK(driver.world.mishaps().tip_overs == 1);
  CHECK(Degrees(fallen.stance.TiltRad()) == Approx(90).margin(1));
  CHECK(driver.Drive({0.5, 0}, 1).twist == Twist{});
}

TEST_CASE("A rigid base falls into a pit of any bearing, and stays in it") {
  const double yaw = GENERATE(0.0, 0.3, 0.8);
  Driver driver(Hall({{Ground::block, {2.6, 2, yaw}, 1.2, 1.2, -0.5}}),
                GENERATE(kTracked, kWheeled));
  const Truth end = Cover(driver, 1.5, GENERATE(0.1, 0.3));
  CHECK(driver.world.mishaps().falls == 1);
  CHECK(Distance(end.pose.position(), {2.6, 2}) < 0.85);
  CHECK(end.stance.height_m < -0.1);
}

TEST_CASE("A ramp leads down into a sunken floor, with no lip between them") {
  Driver driver(Hall({Across(Ground::ramp, 2, 1.5, -0.3), Across(Ground::block, 3.5, 3, -0.3)}),
                GENERATE(kTracked, kWheeled));
  CHECK(Cover(driver, 4, 0.3).stance.height_m == Approx(-0.3).margin(0.001));
  CHECK(driver.IsUnharmed());
  CHECK(driver.world.mishaps().slips == 0);
}

TEST_CASE("A rigid base passes under a beam as high as itself, and stalls upright at a lower one") {
  const double underside_m = GENERATE(0.5, 0.6);
  Driver driver(Hall({Across(Ground::overhang, 2, 0.3, underside_m)}), kTracked);
  const Truth end = driver.Drive({0.3, 0}, 6);
  CHECK(end.stalled == (underside_m < 0.6));
  CHECK(driver.world.contacts() == (underside_m < 0.6 ? 1 : 0));
  CHECK(end.stance.TiltRad() < Radians(5));
}

TEST_CASE("A rigid base starts at rest on a slope, and stays there") {
  Arena arena = Hall({Across(Ground::ramp, 0, 4, 1)});
  arena.start = {2, 2, kPi / 2};
  Driver driver(arena, GENERATE(kTracked, kWheeled));
  const Truth later = driver.Drive({}, 60);
  CHECK(Distance(later.pose.position(), {2, 2}) < 0.002);
  CHECK(later.stance.height_m == Approx(0.5).margin(0.005));
  CHECK(later.stance.roll_rad == Approx(-std::atan(0.25)).margin(0.002));
}

TEST_CASE("A rigid base climbs a slope that friction allows, and is stuck on a steeper one") {
  SimulatorOptions options = kTracked;
  options.friction = GENERATE(0.2, 0.3);
  const bool grips = options.friction > 0.25;
  Driver driver(Hall({Across(Ground::ramp, 2, 4, 1)}), options);
  const Truth end = driver.Drive({0.2, 0}, 15);
  CHECK(end.travel_m == Approx(3).margin(0.03));
  CHECK((end.pose.x > 3.8) == grips);
  CHECK(driver.world.mishaps().slips == (grips ? 0 : 1));
  CHECK(driver.world.mishaps().times_stuck == (grips ? 0 : 1));
}

}  // namespace
}  // namespace kelpie::test
