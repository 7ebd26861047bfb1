// The pose, when the gyro, the laser or a clock goes wrong.

#include <catch2/catch.hpp>

#include "mapping/pose/internal/pose_uncertainty.hpp"
#include "mapping/slam/slam.hpp"
#include "test/support/mapping_rig.hpp"

namespace kelpie {
namespace {

// A base at 10 Hz whose tracks count 1.3 times each turn, and a gyro at 50 Hz.
struct ReckoningBench {
  void Move(Twist twist, double duration_s) {
    for (long ticks = std::lround(50 * duration_s); ticks > 0; --ticks) {
      const double now_s = 0.02 * ++tick;
      truth = Advance(truth, twist, 0.02);
      const Twist counted{twist.speed_mps, 1.3 * twist.turn_radps};
      tracks = Advance(tracks, counted, 0.02);
      drift_rad += 0.02 * Radians(bias_degps);
      reckoning.Add(
          Attitude{.stamp_s = now_s,
                   .yaw_rad = WrapAngle(truth.yaw + drift_rad + random.Normal(Radians(0.05)))});
      if (tick % 5 != 0) continue;
      believed = reckoning.Add(Odometry{.stamp_s = now_s, .pose = tracks, .twist = counted}).pose;
      was_contradicted = was_contradicted || reckoning.gyro_is_contradicted();
    }
  }
  double ErrorDeg() const { return std::abs(Degrees(WrapAngle(believed.yaw - truth.yaw))); }

  DeadReckoning reckoning;
  Random random{1};
  int tick = 0;
  double bias_degps = 0;
  double drift_rad = 0;
  Pose2 truth;
  Pose2 tracks;
  Pose2 believed;
  bool was_contradicted = false;
};

TEST_CASE_METHOD(ReckoningBench, "A gyro's bias turns no standing robot, and is known afterwards") {
  bias_degps = GENERATE(0.5, -0.5);
  Move({}, 60);
  CHECK(ErrorDeg() < 0.3);
  Move({0.3, 0.4}, 30);
  Move({0, -1.5}, 10);
  CHECK(ErrorDeg() < 1);  // The bias alone would make 20, and the tracks 50.
  CHECK_FALSE(was_contradicted);
}

TEST_CASE_METHOD(ReckoningBench, "A gyro that spins is left out from its start until it recovers") {
  const Twist twist = GENERATE(Twist{}, Twist{0.5, 0});
  Move(twist, 5);
  bias_degps = GENERATE(30, -30, 200);
  Move(twist, 15);
  CHECK(reckoning.gyro_is_contradicted());
  CHECK(ErrorDeg() < 0.5);
  bias_degps = 0;
  Move(twist, 2);
  CHECK_FALSE(reckoning.gyro_is_contradicted());
  Move({0, 1}, 3);
  CHECK(ErrorDeg() < 1);
}

using PoseRig = test::MappingRig<Slam>;

double UncertaintyM(PoseRig& rig) { return rig.store.Latest(topics::kPose)->uncertainty_m; }

TEST_CASE("One odometry stamp from the future does not freeze the pose") {
  PoseRig rig(test::FurnishedRoom());
  rig.Wait(1);
  rig.tamper = [](test::Readings& readings) { readings.odometry.back().stamp_s += 1000; };
  rig.Wait(0.1);
  rig.tamper = {};
  rig.Drive({0.4, 0}, 3);
  CHECK(rig.ErrorM() < 0.03);
  CHECK(rig.store.Latest(topics::kPose)->stamp_s == Approx(rig.robot.now_s()).margin(0.05));
}

TEST_CASE("The scans of a laser that is blind or off scale are never drawn") {
  PoseRig rig(test::FurnishedRoom());
  rig.Drive({0.3, 0}, 2);
  const float scale = GENERATE(1.5F, 1.25F, 0.7F, INFINITY);
  rig.tamper = [&](test::Readings& readings) {
    for (float& range_m : readings.scan.ranges_m) range_m *= scale;
  };
  rig.Drive({0.3, 0.3}, 1);
  rig.Wait(19);
  rig.tamper = {};
  rig.Drive({0.3, 0}, 2);
  rig.Finish();
  CHECK(rig.Status().poor_matches == 200);
  CHECK(rig.WallsTrue() > 0.97);
  CHECK(rig.ErrorM() < 0.03);
}

TEST_CASE("The pose's uncertainty covers its error, and is small only where walls pin it") {
  SECTION("in a furnished room") {
    PoseRig rig(test::FurnishedRoom());
    rig.Visit({{3, 0}, {1, 2}, {-1.5, -1}});
    CHECK(rig.ErrorM() < 2 * UncertaintyM(rig));
    CHECK(UncertaintyM(rig) < 0.05);
  }
  SECTION("along a plain corridor") {
    PoseRig rig(test::WallWorld().Box({-50, -1}, {50, 1}));
    rig.robot.distance_scale = 1.03;
    rig.Drive({0.5, 0}, 30);
    CHECK(rig.ErrorM() > 0.3);
    CHECK(rig.ErrorM() < 2 * UncertaintyM(rig));
  }
  SECTION("where the tracks slip along one, which shows only at its end") {
    PoseRig rig(test::WallWorld().Box({-50, -1}, {12, 1}));
    rig.robot.distance_scale = 1.5;
    rig.Drive({0.5, 0}, 21);
    CHECK(rig.ErrorM() > 2);
    CHECK(rig.ErrorM() < 2 * UncertaintyM(rig));
  }
  SECTION("without the laser") {
    PoseRig rig(test::FurnishedRoom());
    rig.Wait(1);
    rig.tamper = [](test::Readings& readings) { readings.scan.ranges_m.clear(); };
    rig.Visit({{0, 2}, {3, 0}});
    CHECK(rig.ErrorM() > 0.1);
    CHECK(rig.ErrorM() < 2 * UncertaintyM(rig));
  }
}

TEST_CASE("A leap that no odometry can check stays in doubt") {
  PoseUncertainty uncertainty;
  uncertainty.Add({.stamp_s = 0, .has_odometry = true}, 0);
  uncertainty.Add({.stamp_s = 0.1, .local = {.x = 0.9}}, 0);
  CHECK(uncertainty.position_m() == Approx(0.9).margin(0.01));
}

TEST_CASE("On rubble the gyro is believed where it turns thrice as far as the tracks count") {
  const double pitch_deg = GENERATE(0, 5);
  DeadReckoning reckoning;
  reckoning.Add(Attitude{.pitch_rad = Radians(pitch_deg)});
  for (int step = 1; step <= 10; ++step) {
    const double now_s = 0.1 * step;
    reckoning.Add(Attitude{.stamp_s = now_s, .yaw_rad = 1.5 * now_s});
    reckoning.Add(Odometry{.stamp_s = now_s, .pose = {.yaw = 0.5 * now_s}, .twist = {0, 0.5}});
  }
  CHECK(reckoning.gyro_is_contradicted() == (pitch_deg == 0));
}

TEST_CASE("Turning on a slope between plain walls leaves the skid downhill in doubt") {
  const auto uncertainty_m = [](double tilt_deg, float degeneracy) {
    PoseUncertainty uncertainty;
    uncertainty.SetTilt(Radians(tilt_deg));
    for (int scan = 0; scan <= 94; ++scan) {
      const Pose2 turned{.yaw = WrapAngle(0.1 * scan)};
      uncertainty.Add({.stamp_s = 0.1 * scan,
                       .local = turned,
                       .odometry = turned,
                       .has_odometry = true,
                       .degeneracy = degeneracy},
                      0);
    }
    return uncertainty.position_m();
  };
  CHECK(2 * uncertainty_m(15, 1) > 1.1);  // The skid of a rigid base in one and a half turns.
  CHECK(uncertainty_m(15, 0) < 0.02);
  CHECK(uncertainty_m(0, 1) < 0.02);
}

}  // namespace
}  // namespace kelpie
