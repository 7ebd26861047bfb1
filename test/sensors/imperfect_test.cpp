// Simulated devices that are late, badly mounted, biased or noisy.

#include <catch2/catch.hpp>

#include "sensors/sim/late.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_depth_camera.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_head.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

// The robot faces a wall 2 m off, with a pillar 1 m off on its left.
std::shared_ptr<World> PillarRoom(std::uint64_t seed = 1) {
  return std::make_shared<World>(
      Arena{.plan = test::DrawnPlan(4, 4).Solid({3, 2.5}, {3.2, 2.7}).grid(), .start = {2, 2, 0}},
      Body{}, seed);
}

struct Delivery {
  double stamp_s;
  double arrival_s;

  friend bool operator==(Delivery, Delivery) = default;
};

std::vector<Delivery> GyroDeliveries(const Timing& timing, std::uint64_t seed = 1) {
  const auto world = PillarRoom(seed);
  Late<SimGyro> gyro({world, {.rate_hz = 10}}, timing, world, "gyro");
  std::vector<Delivery> deliveries;
  for (int tick = 1; tick <= 6000; ++tick) {
    const double now_s = 0.01 * tick;
    while (const auto reading = gyro.Poll(now_s)) deliveries.push_back({reading->stamp_s, now_s});
  }
  return deliveries;
}

TEST_CASE("A late reading takes from the latency to the latency and the jitter") {
  const Timing timing{.latency_s = 0.05, .jitter_s = 0.04};
  const std::vector<Delivery> deliveries = GyroDeliveries(timing);
  CHECK(deliveries.size() == 599);
  const auto delay_s = [](Delivery delivery) { return delivery.arrival_s - delivery.stamp_s; };
  const auto [soonest, latest] = std::ranges::minmax(deliveries, {}, delay_s);
  CHECK(delay_s(soonest) == Approx(0.06));  // The first poll after the latency.
  CHECK(delay_s(latest) == Approx(0.09));
  CHECK(deliveries == GyroDeliveries(timing));
  CHECK(deliveries != GyroDeliveries(timing, 2));
}

TEST_CASE("A burst delivers what it held at once and in order, and loses nothing") {
  const std::vector<Delivery> deliveries =
      GyroDeliveries({.bursts_per_minute = 10, .burst_s = 0.5});
  CHECK(deliveries.size() >= 595);
  CHECK(std::ranges::is_sorted(deliveries, {}, &Delivery::stamp_s));
  int bursts = 0;
  for (std::size_t i = 4; i < deliveries.size(); ++i) {
    CHECK(deliveries[i].arrival_s - deliveries[i].stamp_s <= 0.511);
    bursts += deliveries[i].arrival_s == deliveries[i - 4].arrival_s ? 1 : 0;
  }
  CHECK(bursts >= 4);
  CHECK(bursts <= 20);
}

TEST_CASE("A reading that is stamped on arrival hides its latency") {
  const Timing timing{.latency_s = 0.06, .stamp = Timing::Stamp::arrival};
  const Delivery first = GyroDeliveries(timing).front();
  CHECK(first.arrival_s == Approx(0.16));
  CHECK(first.stamp_s == Approx(0.16));

  const auto world = PillarRoom();
  Late<SimLaser> laser({world, {}}, timing, world, "laser");
  CHECK_FALSE(laser.Poll(0.1));
  const LaserScan scan = laser.Poll(0.16).value();
  CHECK(scan.stamp_s + scan.sweep_s == Approx(0.16));
}

TEST_CASE("A late base starts late and halts late") {
  const auto world = PillarRoom();
  LateActuator<SimBase> base({world, {.rate_hz = 10}}, {.command_latency_s = 0.14}, world, "base");
  for (int tick = 0; tick < 100; ++tick) {
    if (tick < 50) {
      base.Apply({.twist = {0.2, 0}});
    } else {
      base.Halt();
    }
    base.Poll(0.02 * tick);
  }
  CHECK(world->At(0.14).twist.speed_mps == 0);
  CHECK(world->At(0.16).twist.speed_mps > 0);
  CHECK(world->At(1.14).twist.speed_mps == 0.2);
  CHECK(world->At(1.16).twist.speed_mps < 0.2);
}

TEST_CASE("A gyro's bias differs in each run, up to its bound") {
  double worst_degps = 0;
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    SimGyro gyro(PillarRoom(seed), {.drift_deg_per_minute = 0, .bias_degps = 0.5});
    worst_degps = std::max(worst_degps, std::abs(Degrees(gyro.Poll(20).value().yaw_rad)) / 20);
  }
  CHECK(worst_degps == Approx(0.47).margin(0.04));
}

SimLaser::Spec ExactLaser() {
  return {.mount = {.z = 0.4}, .beams = 681, .noise_m = 0, .noise_share = 0, .failure_share = 0};
}

TEST_CASE("A device measures from its true mount, and reports the one that it was given") {
  const MountError error{.shift_m = 0.1, .turn_deg = 3};
  const auto world = PillarRoom();

  SimLaser::Spec spec = ExactLaser();
  spec.mount_error = error;
  const LaserScan scan = SimLaser(world, spec).Poll(1).value();
  const Pose3 laser = Pose3::Of(error.Draw(1, "laser"));
  REQUIRE(std::abs(laser.origin.x) > 0.005);
  CHECK(scan.ranges_m[340] == Approx((2 - laser.origin.x) / laser.forward.x).margin(0.001));
  CHECK(scan.mount.x == 0);

  const DepthImage image =
      SimDepthCamera(world,
                     {.noise_m = 0, .noise_share = 0, .failure_share = 0, .mount_error = error})
          .Poll(1)
          .value();
  const Pose3 camera = Pose3::Of(error.Draw(1, "depth"));
  CHECK(image.millimetres[30 * 80 + 40] ==
        Approx(1000 * (2 - camera.origin.x) / camera.forward.x).margin(4));

  const Attitude attitude = SimGyro(world, {.mount_error = {.turn_deg = 15}}).Poll(1).value();
  CHECK(attitude.pitch_rad ==
        Approx(MountError{.turn_deg = 15}.Draw(1, "gyro").pitch).margin(0.01));

  SimHead head(world, {.mount_error = error});
  head.Apply({.pan_rad = 0.5});
  CHECK(head.Poll(3).value().pan_rad == Approx(0.5));
  CHECK(world->At(3).pan_rad == Approx(0.5 + error.Draw(1, "head").yaw));
}

// Calls `note` with each beam's exact range, those beside it, and what a flawed laser reads there.
template <class Note>
void CompareWithExactLaser(const SimLaser::Spec& flawed, Note note) {
  const auto world = PillarRoom();
  const std::vector<float> exact = SimLaser(world, ExactLaser()).Poll(1).value().ranges_m;
  SimLaser laser(world, flawed);
  for (int sweep = 1; sweep <= 100; ++sweep) {
    const std::vector<float> read = laser.Poll(sweep).value().ranges_m;
    for (std::size_t beam = 1; beam + 1 < read.size(); ++beam) {
      if (read[beam] == exact[beam]) continue;
      note(std::minmax({exact[beam - 1], exact[beam], exact[beam + 1]}), read[beam]);
    }
  }
}

TEST_CASE("Mixed pixels lie at edges alone, between the near and the far surface") {
  SimLaser::Spec spec = ExactLaser();
  spec.mixed_pixel_share = 0.5;
  int mixed = 0;
  CompareWithExactLaser(spec, [&](std::pair<float, float> around_m, float read_m) {
    ++mixed;
    CHECK(around_m.second - around_m.first > 0.1);
    CHECK(read_m >= around_m.first);
    CHECK(read_m <= around_m.second);
  });
  CHECK(mixed == Approx(100).margin(25));  // Two edges in each of 100 sweeps, and half of them.
}

TEST_CASE("Outliers come at their share, both short and long") {
  SimLaser::Spec spec = ExactLaser();
  spec.outlier_share = 0.01;
  int shorter = 0;
  int longer = 0;
  CompareWithExactLaser(spec, [&](std::pair<float, float> around_m, float read_m) {
    ++(read_m < around_m.first ? shorter : longer);
  });
  CHECK(shorter + longer == Approx(679).margin(80));
  CHECK(std::min(shorter, longer) > 200);
}

}  // namespace
}  // namespace kelpie
