#include "behaviors/drive/safety_gate.hpp"

#include <catch2/catch.hpp>

#include "schemas/support/random.hpp"
#include "test/support/ring_scan.hpp"

namespace kelpie {
namespace {

// Posts 4 cm thick, as a laser at this pose sees them.
LaserScan ScanOfPosts(const std::vector<Vec2>& posts, const Pose2& pose, double stamp_s) {
  LaserScan scan = test::RingScan(stamp_s, INFINITY);
  for (const Vec2 post : posts) {
    const Vec2 seen = Inverse(pose) * post;
    for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      const Vec2 along = Rotate(seen, Direction(-BeamBearing(scan, beam)));
      if (along.x <= 0 || std::abs(along.y) > 0.02) continue;
      scan.ranges_m[beam] =
          std::min<float>(scan.ranges_m[beam], along.x - std::sqrt(0.0004 - along.y * along.y));
    }
  }
  return scan;
}

TEST_CASE("Whatever autonomy asks for, the gate never lets it touch what the laser has seen") {
  const Body body;
  Random random(GENERATE(1, 2, 3));
  std::vector<Vec2> posts;
  posts.reserve(36);
  for (int i = 0; i < 30; ++i) posts.push_back(1.6 * Direction(2 * kPi * i / 30));
  for (int i = 0; i < 6; ++i)
    posts.push_back(random.Uniform(0.6, 1.3) * Direction(random.Uniform(-2, 2)));

  SafetyGate gate({}, body);
  Odometry truth;
  Twist wanted;
  double least_gap_m = INFINITY;
  double driven_m = 0;
  for (int cycle = 0; cycle < 3000; ++cycle) {
    truth.stamp_s = 0.02 * cycle;
    gate.Add(truth);
    if (cycle % 5 == 0) gate.Add(ScanOfPosts(posts, truth.pose, truth.stamp_s));
    if (cycle % 75 == 0) wanted = {random.Uniform(-0.5, 1), random.Normal(1)};
    truth.twist = body.Approach(truth.twist, gate.Filter(wanted, truth.stamp_s).twist, 0.02);
    truth.pose = Advance(truth.pose, truth.twist, 0.02);
    driven_m += 0.02 * std::abs(truth.twist.speed_mps);
    for (const Vec2 post : posts)
      least_gap_m = std::min(least_gap_m, body.GapM(Inverse(truth.pose) * post) - 0.02);
  }
  CHECK(least_gap_m > 0);
  CHECK(least_gap_m < 0.05);  // It was put to the test,
  CHECK(driven_m > 1);        // and did not pass by standing still.
}

TEST_CASE("The gate lets the robot reverse only over ground that it has seen") {
  SafetyGate gate({}, Body{});
  gate.Add(Odometry{});
  gate.Add(test::RingScan(0, 3));
  CHECK(gate.Filter({-0.2, 0}, 0).objection == "the ground behind is unseen");
  gate.Add(Odometry{.stamp_s = 1, .pose = {0, 0, kPi}});
  gate.Add(test::RingScan(1, 3));
  CHECK(gate.Filter({-0.2, 0}, 1).twist == Twist{-0.2, 0});
}

TEST_CASE("The gate does not reverse into an obstacle that it passed and has forgotten") {
  const Body body{.max_speed_mps = GENERATE(0.2, 0.5)};
  const Vec2 post{GENERATE(0.9, 1.2, 1.5), 0.31};
  SafetyGate gate({}, body);
  Odometry truth;
  double least_gap_m = INFINITY;
  const auto drive = [&](Twist wanted, int cycles) {
    for (int cycle = 0; cycle < cycles; ++cycle) {
      truth.stamp_s += 0.02;
      gate.Add(truth);
      if (cycle % 5 == 0) gate.Add(ScanOfPosts({post}, truth.pose, truth.stamp_s));
      truth.twist = body.Approach(truth.twist, gate.Filter(wanted, truth.stamp_s).twist, 0.02);
      truth.pose = Advance(truth.pose, truth.twist, 0.02);
      least_gap_m = std::min(least_gap_m, body.GapM(Inverse(truth.pose) * post) - 0.02);
    }
  };
  while (truth.pose.x < 2.3 && truth.stamp_s < 20) drive({0.45, 0}, 5);
  drive({0, -0.1}, 50);  // Now its tail points at the post.
  const Vec2 furthest = truth.pose.position();
  drive({-0.2, 0}, 600);
  CAPTURE(body.max_speed_mps, post.x);
  CHECK(least_gap_m > 0);
  CHECK(furthest.x > 2.3);
  CHECK(Distance(truth.pose.position(), furthest) > 0.4);
}

LaserScan Smeared(LaserScan scan, int from_deg, int to_deg) {
  for (int deg = from_deg; deg <= to_deg; ++deg) scan.ranges_m.at(deg + 120) = NAN;
  return scan;
}

TEST_CASE("The gate forbids driving forward into a sector of failed beams, but not turning") {
  SafetyGate gate({}, Body{});
  gate.Add(Odometry{});
  gate.Add(Smeared(test::RingScan(0, 3), 0, 8));
  CHECK(gate.Filter({0.5, 0}, 0).twist == Twist{0.5, 0});
  gate.Add(Smeared(test::RingScan(0, 3), 50, 90));
  CHECK(gate.Filter({0.5, 0}, 0).twist == Twist{0.5, 0});
  gate.Add(Smeared(test::RingScan(0, 3), 0, 20));
  CHECK(gate.Filter({0.5, 0}, 0).objection == "the laser is blind ahead");
  CHECK(gate.Filter({0, 1}, 0).twist == Twist{0, 1});
}

TEST_CASE("An obstacle is remembered behind failed beams, and forgotten where they see past it") {
  Surroundings surroundings{Body{}};
  surroundings.Add(Odometry{});
  surroundings.Add(ScanOfPosts({{0, 0.5}}, {}, 0));
  const std::size_t points = surroundings.Points().size();
  REQUIRE(points > 0);
  surroundings.Add(Smeared(test::RingScan(0, INFINITY), 80, 100));
  CHECK(surroundings.Points().size() == points);
  surroundings.Add(test::RingScan(0, INFINITY));
  CHECK(surroundings.Points().empty());
}

// The poses of a base that obeys a command for the gate's reaction time and then brakes.
std::vector<Pose2> StoppingPath(const Body& body, Twist twist, Twist command) {
  constexpr double kStepS = 0.002;
  std::vector<Pose2> path(1);
  for (int step = 0; step * kStepS < GateOptions{}.reaction_s || twist != Twist{}; ++step) {
    twist =
        body.Approach(twist, step * kStepS < GateOptions{}.reaction_s ? command : Twist{}, kStepS);
    path.push_back(Advance(path.back(), twist, kStepS));
  }
  return path;
}

// A scan whose only echo is this point.
LaserScan ScanOfPoint(Vec2 point) {
  LaserScan scan = test::RingScan(0, INFINITY);
  scan.mount.yaw = Bearing(point);
  scan.ranges_m[scan.ranges_m.size() / 2] = static_cast<float>(Length(point));
  return scan;
}

TEST_CASE("On any base, the gate passes no command whose stop would touch an obstacle") {
  int passed = 0;
  int refused = 0;
  for (int seed = 1; seed <= 1500; ++seed) {
    Random random(seed);
    const Body body{.length_m = random.Uniform(0.3, 1),
                    .width_m = random.Uniform(0.3, 0.8),
                    .max_speed_mps = random.Uniform(0.2, 2),
                    .max_turn_radps = random.Uniform(0.5, 5),
                    .acceleration_mps2 = random.Uniform(1, 4)};
    const Twist current = body.Limit({random.Uniform(0, body.max_speed_mps), random.Normal(3)});
    const Twist wanted = body.Limit({random.Uniform(0, 2), random.Normal(3)});
    // The hardest to notice is what a corner would only just graze.
    const std::vector<Pose2> unchecked = StoppingPath(body, current, wanted);
    const Vec2 corner{(random.Chance(0.5) ? 1 : -1) * (body.length_m / 2 - 0.001),
                      (random.Chance(0.5) ? 1 : -1) * (body.width_m / 2 - 0.001)};
    const Vec2 obstacle = unchecked[random.Index(static_cast<int>(unchecked.size()))] * corner;
    if (body.GapM(obstacle) < GateOptions{}.margin_m) continue;

    SafetyGate gate({}, body);
    gate.Add(Odometry{.twist = current});
    gate.Add(ScanOfPoint(obstacle));
    const SafetyGate::Verdict verdict = gate.Filter(wanted, 0);
    ++(verdict.objection.empty() ? passed : refused);
    if (!verdict.objection.empty()) continue;
    CAPTURE(seed);
    CHECK(std::ranges::all_of(StoppingPath(body, current, verdict.twist), [&](const Pose2& pose) {
      return body.GapM(Inverse(pose) * obstacle) > 0;
    }));
  }
  CHECK(passed > 20);
  CHECK(refused > 20);
}

}  // namespace
}  // namespace kelpie
