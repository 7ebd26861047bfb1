// The simulated base on level ground, under both kinds of physics.

#include <future>

#include <catch2/catch.hpp>

#include "schemas/support/random.hpp"
#include "test/sensors/physics/driver.hpp"

namespace kelpie::test {
namespace {

constexpr SimulatorOptions kKinematic;

Prop Carton(double mass_kg, double x_m = 2) {
  return {.centre = {x_m, 2, 0}, .length_m = 0.4, .width_m = 0.4, .top_m = 0.4, .mass_kg = mass_kg};
}

TEST_CASE("Every base keeps the top speed, turn rate and acceleration of its body") {
  Driver driver(Hall(), GENERATE(kKinematic, kTracked, kWheeled));
  CHECK(driver.Drive({9, 0}, 0.25).twist.speed_mps == Approx(0.25).margin(0.005));
  const Truth cruising = driver.Drive({9, 0}, 0.75);
  CHECK(cruising.pose.x == Approx(1 + 0.125 + 0.25).margin(0.005));
  CHECK(driver.Drive({9, 0}, 1).pose.x - cruising.pose.x == Approx(0.5).margin(0.002));

  const Truth turning = driver.Drive({0, 9}, 1);
  const Truth later = driver.Drive({0, 9}, 1);
  CHECK(WrapAngle(later.pose.yaw - turning.pose.yaw) == Approx(1.5).epsilon(0.01));
  CHECK(later.turn_rad - turning.turn_rad == Approx(1.5).epsilon(0.01));
  CHECK(Distance(later.pose.position(), turning.pose.position()) < 0.005);
  CHECK(driver.Drive({}, 1).twist == Twist{});
  CHECK(driver.IsUnharmed());
  CHECK_FALSE(driver.ever_stalled);
}

TEST_CASE("No base slips on a dry level floor, however it is steered") {
  Arena arena = Hall();
  arena.start.x = 4;
  Driver driver(arena, GENERATE(kKinematic, kTracked, kWheeled));
  Random random(1);
  for (int leg = 0; leg < 30; ++leg) {
    driver.Drive({random.Uniform(-0.15, 0.15), random.Uniform(-1.5, 1.5)}, 1);
  }
  CHECK(driver.world.mishaps().slips == 0);
  CHECK(driver.IsUnharmed());
}

TEST_CASE("Every base brakes as the simulator's options say, whatever its body claims") {
  SimulatorOptions options = GENERATE(kKinematic, kTracked, kWheeled);
  options.braking_mps2 = 0.3;
  Driver driver(Hall(), options);
  const Truth cruising = driver.Drive({0.5, 0}, 0.6);
  CHECK(cruising.twist.speed_mps == Approx(0.5).margin(0.002));
  CHECK(driver.Drive({}, 3).pose.x - cruising.pose.x == Approx(0.25 / 0.6).margin(0.005));
}

TEST_CASE("Every base stops with its outline at a wall, stalls, and can back away") {
  Arena arena = Hall();
  arena.start.x = 7;
  Driver driver(arena, GENERATE(kKinematic, kTracked, kWheeled));
  const Truth pushing = driver.Drive({0.5, 0}, 4);
  CHECK(pushing.pose.x == Approx(7.75).margin(0.003));
  CHECK(pushing.travel_m == Approx(0.75).margin(0.01));
  CHECK(pushing.stalled);
  CHECK(driver.world.contacts() == 1);
  CHECK(driver.world.mishaps().slips == 0);

  CHECK_FALSE(driver.Drive({-0.2, 0}, 2).stalled);
  driver.Drive({0.2, 0}, 3);
  CHECK(driver.world.contacts() == 2);
}

TEST_CASE("A rigid base with stowed flippers turns in a space that just holds its outline") {
  const double room_m = GENERATE(0.69, 0.72);  // Its diagonal is 0.707 m.
  const auto wall = [&](double side) {
    return Prop{.centre = {1, 2 + side * (room_m / 2 + 0.05), 0}, .length_m = 2};
  };
  Driver driver(Hall({}, {wall(-1), wall(1)}), GENERATE(kTracked, kWheeled));
  driver.world.SwingFlippers(0.2, 0);
  driver.Drive({0, 1}, 7);
  CHECK(driver.world.contacts() == (room_m < 0.707 ? 1 : 0));
}

TEST_CASE("Lowered flippers reach their length behind a rigid base") {
  Driver driver(Hall(), kTracked);
  CHECK(driver.LowerFlippers().flipper_rad == Approx(0).margin(0.005));
  CHECK(driver.Drive({-0.2, 0}, 4).pose.x == Approx(0.45).margin(0.02));
  CHECK(driver.world.contacts() == 1);
}

TEST_CASE("Momentum carries a rigid base on over a slippery floor, and its encoders miss that") {
  SimulatorOptions options = GENERATE(kTracked, kWheeled);
  options.friction = 0.05;
  options.braking_mps2 = 10;
  Driver driver(Hall(), options);
  const Truth cruising = driver.Drive({0.5, 0}, 3);
  const Truth stopped = driver.Drive({}, 2);
  CHECK(stopped.pose.x - cruising.pose.x == Approx(0.25 / (2 * 0.05 * 9.81)).epsilon(0.03));
  CHECK(stopped.travel_m - cruising.travel_m < 0.02);
}

TEST_CASE("Weak motors bound a rigid base's acceleration by Newton's law") {
  SimulatorOptions options = kTracked;
  options.motor_force_n = 2.2;  // Twice, on 20 kg and two drive trains of 1 kg.
  Driver driver(Hall(), options);
  CHECK(driver.Drive({0.5, 0}, 2).twist.speed_mps == Approx(0.4).margin(0.005));
}

TEST_CASE("A rigid base pushes light things along, and stalls at heavy and fixed ones") {
  const SimulatorOptions options = GENERATE(kTracked, kWheeled);
  SECTION("two light ones in a row") {
    Driver driver(Hall({}, {Carton(2), Carton(2, 2.6)}), options);
    driver.Drive({0.3, 0}, 6);
    const double front_m = driver.Drive({}, 1).pose.x + 0.25;
    CHECK(front_m == Approx(3.05).margin(0.02));
    driver.Drive({-0.3, 0}, 3);
    CHECK(driver.world.Props().at(0).centre.x == Approx(front_m + 0.2).margin(0.01));
    CHECK(driver.world.Props().at(1).centre.x == Approx(front_m + 0.6).margin(0.01));
    CHECK(driver.world.contacts() == 1);
    CHECK_FALSE(driver.ever_stalled);
  }
  SECTION("a heavy or fixed one") {
    Driver driver(Hall({}, {Carton(GENERATE(0, 100))}), options);
    CHECK(driver.Drive({0.3, 0}, 6).stalled);
    CHECK(driver.world.Props().at(0).centre.x == Approx(2).margin(0.01));
    CHECK(driver.world.contacts() == 1);
  }
}

TEST_CASE("A pole that a rigid base knocks over lies on the floor") {
  Driver driver(Hall({}, {{Prop::Shape::cylinder, {2, 2, 0}, 0.05, 0.05, 0, 1.5, {}, 0.5}}),
                kTracked);
  driver.Drive({0.3, 0}, 2.7);
  driver.Drive({-0.3, 0}, 2);
  driver.Drive({}, 3);
  const Prop pole = driver.world.Props().at(0);
  CHECK(pole.top_m < 0.1);
  CHECK(pole.length_m == Approx(1.5).margin(0.01));
}

TEST_CASE("To touch a person is a contact, and to cross a thing as low as a limb is none") {
  const SimulatorOptions options = GENERATE(kKinematic, kTracked, kWheeled);
  const bool is_person = GENERATE(false, true);
  Driver driver(
      Hall({}, {{.centre = {2, 2, 0}, .width_m = 1, .top_m = 0.03, .is_person = is_person}}),
      options);
  driver.Drive({0.3, 0}, 6);
  CHECK((driver.world.contacts() > 0) == is_person);

  Arena crowded = Hall();
  crowded.people = {{.from = {2, 2}, .to = {2, 2}}};
  Driver other(crowded, options);
  CHECK(other.Drive({0.3, 0}, 4).pose.x == Approx(1.55).margin(0.005));
  CHECK(other.world.contacts() == 1);
}

TEST_CASE("Rigid worlds give equal bytes, also in threads of their own") {
  const auto run = [] {
    Driver driver(
        Hall({{TerrainPiece::Kind::stepfield, {3.2, 2, 0.3}, 1.2, 1.2, 0.06}}, {Carton(1)}),
        kTracked);
    driver.Drive({0.4, 0.03}, 8);
    const Truth end = driver.Drive({0.1, 1}, 2);
    return std::tuple{end.pose, end.stance, end.turn_rad, driver.world.Props().at(0).centre};
  };
  auto first = std::async(std::launch::async, run);
  auto second = std::async(std::launch::async, run);
  const auto alone = first.get();
  CHECK((second.get() == alone));
  CHECK((run() == alone));
  CHECK(std::get<3>(alone).x > 2.3);
}

}  // namespace
}  // namespace kelpie::test
