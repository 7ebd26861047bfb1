#include "behaviors/drive/safety_gate.hpp"

#include <catch2/catch.hpp>

#include "schemas/support/random.hpp"
#include "test/behaviors/gated_base.hpp"

namespace kelpie {
namespace {

using test::GatedBase;
using test::ScanOfPosts;

TEST_CASE("Flippers that are out count as part of the outline") {
  const double share_out = GENERATE(0.0, 1.0);
  GatedBase base{.posts = {{0.2, 0.45}}};
  base.Drive({0.2, 0}, 100);
  base.Drive({}, 20);
  base.gate.SetFlippers({.share_out = share_out});
  base.Drive({0, -0.5}, 150);
  const Vec2 post = Inverse(base.truth.pose) * base.posts[0];
  if (share_out == 0) {
    CHECK(base.truth.pose.yaw < -1);
  } else {
    CHECK(base.body.GapM(post + Vec2{0.2, 0}) == Approx(0.05).margin(0.03));
  }
}

TEST_CASE("Flippers come down for a step ahead, and rise behind the last one") {
  const auto goal_with_step_at = [](double x_m, FlipperGoal so_far) {
    GatedBase base;
    base.Drive({0.2, 0}, 250);
    Footing near{.stamp_s = base.truth.stamp_s,
                 .frame = {.origin = {0, -1}, .resolution_m = 0.1, .width = 20, .height = 20}};
    near.marks.resize(near.frame.size());
    near.steps_cm.resize(near.frame.size());
    const auto index = near.frame.Index(near.frame.CellAt(base.truth.pose * Vec2{x_m, 0}));
    near.marks[index] = footing::kUneven;
    near.steps_cm[index] = 8;
    base.gate.Add(std::make_shared<const Footing>(near));
    base.gate.Add(base.truth);
    return base.gate.PlaceFlippers({0.2, 0}, so_far, base.truth.stamp_s);
  };
  CHECK(goal_with_step_at(0.45, FlipperGoal::stowed) == FlipperGoal::lowered);
  CHECK(goal_with_step_at(0, FlipperGoal::lowered) == FlipperGoal::lowered);
  CHECK(goal_with_step_at(-0.3, FlipperGoal::lowered) == FlipperGoal::stowed);
  CHECK(goal_with_step_at(-0.3, FlipperGoal::stowed) == FlipperGoal::stowed);
}

TEST_CASE("A turn on a slope leaves room downhill for the skid") {
  const auto turn_radps_with_roll = [](double roll_deg) {
    GatedBase base{.posts = {{0.5, -0.41}}};
    base.Drive({0.2, 0}, 125);
    base.Drive({}, 20);
    base.gate.Add(Attitude{.stamp_s = base.truth.stamp_s, .roll_rad = Radians(roll_deg)});
    return -base.gate.Filter({0, -1.5}, base.truth.stamp_s).twist.turn_radps;
  };
  CHECK(turn_radps_with_roll(-25) == 1.5);
  CHECK(turn_radps_with_roll(25) < 1);
}

TEST_CASE("Whatever autonomy asks for, the gate never lets it touch what the laser has seen") {
  Random random(GENERATE(1, 2, 3));
  std::vector<Vec2> posts;
  posts.reserve(36);
  for (int i = 0; i < 30; ++i) posts.push_back(1.6 * Direction(2 * kPi * i / 30));
  for (int i = 0; i < 6; ++i)
    posts.push_back(random.Uniform(0.6, 1.3) * Direction(random.Uniform(-2, 2)));

  GatedBase base{.posts = posts};
  for (int whim = 0; whim < 40; ++whim) base.Drive({random.Uniform(-0.5, 1), random.Normal(1)}, 75);
  CHECK(base.least_gap_m > 0);
  CHECK(base.least_gap_m < 0.05);  // It was put to the test,
  CHECK(base.driven_m > 1);        // and did not pass by standing still.
}

TEST_CASE("A base that obeys late and brakes slowly stops short, if the gate is told of it") {
  const auto least_gap_m = [](double reaction_s) {
    GatedBase base{.body = {.max_speed_mps = 0.3, .acceleration_mps2 = 0.3},
                   .options = {.reaction_s = reaction_s, .crawl_mps = 0.3},
                   .posts = {{1.5, 0}, {1.5, 0.04}},
                   .lag_cycles = 14};
    base.Drive({0.3, 0}, 500);
    return base.least_gap_m;
  };
  CHECK(least_gap_m(0.3) == Approx(0.025).margin(0.02));
  CHECK(least_gap_m(0.04) < 0);
}

TEST_CASE("Past the limit of tilt the gate allows only the way back") {
  const auto [roll_deg, pitch_deg] = GENERATE(table<double, double>({{33, 0}, {0, -36}, {0, 36}}));
  GatedBase base;
  base.Drive({0.2, 0}, 300);
  base.Drive({}, 20);
  const double now_s = base.truth.stamp_s;
  base.gate.Add(Attitude{.stamp_s = now_s, .roll_rad = Radians(31), .pitch_rad = Radians(34)});
  CHECK(base.gate.Filter({0.1, 0}, now_s).objection.empty());
  base.gate.Add(
      Attitude{.stamp_s = now_s, .roll_rad = Radians(roll_deg), .pitch_rad = Radians(pitch_deg)});
  CHECK(base.gate.Filter({0.1, 0}, now_s).objection == "the robot is tilted too far to go on");
  CHECK(base.gate.Filter({0, 0.5}, now_s).objection == "the robot is tilted too far to go on");
  CHECK(base.gate.Filter({-0.1, 0}, now_s).twist == Twist{-0.1, 0});
}

TEST_CASE("A gyro or an inclined laser that has spoken closes the gate by falling silent") {
  SafetyGate gate({}, Body{});
  const auto objection_at = [&](double now_s) {
    gate.Add(Odometry{.stamp_s = now_s});
    gate.Add(test::RingScan(now_s, 3));
    return gate.Filter({0.2, 0}, now_s).objection;
  };
  const bool is_gyro = GENERATE(true, false);
  is_gyro ? gate.Add(Attitude{}) : gate.AddInclined(test::RingScan(0, 1));
  CHECK(objection_at(0.34).empty());
  CHECK(objection_at(0.36) ==
        (is_gyro ? "the gyro is silent" : "the inclined laser gives no usable scan"));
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
  const double top_mps = GENERATE(0.2, 0.5);
  const Vec2 post{GENERATE(0.9, 1.2, 1.5), 0.31};
  GatedBase base{.body = {.max_speed_mps = top_mps}, .posts = {post}};
  while (base.truth.pose.x < 2.3 && base.truth.stamp_s < 20) base.Drive({0.45, 0}, 5);
  base.Drive({0, -0.1}, 50);  // Now its tail points at the post.
  const Vec2 furthest = base.truth.pose.position();
  base.Drive({-0.2, 0}, 600);
  CAPTURE(top_mps, post.x);
  CHECK(base.least_gap_m > 0);
  CHECK(furthest.x > 2.3);
  CHECK(Distance(base.truth.pose.position(), furthest) > 0.4);
}

// For a robot 0.5 m wide that stands at `pose`, with a zone from x = 10 to 12 m.
SafetyGate::Verdict VerdictByZone(const StampedPose& pose, Twist wanted) {
  const std::vector<KeepOutZone> zones{{.corners = {{10, -1}, {12, -1}, {12, 1}, {10, 1}}}};
  SafetyGate gate({}, Body{});
  gate.Add(Odometry{.stamp_s = -1, .pose = {0, 0, kPi}});  // It has seen the ground behind.
  gate.Add(test::RingScan(-1, 3));
  gate.Add(Odometry{});
  gate.Add(test::RingScan(0, 3));
  gate.SetFence(Fence(zones, pose));
  return gate.Filter(wanted, 0);
}

TEST_CASE("The gate keeps the centre a quarter of the width off a keep-out zone, also in reverse") {
  CHECK(VerdictByZone({0, {9.8, 0, 0}}, {0.2, 0}).twist == Twist{0.2, 0});
  CHECK(VerdictByZone({0, {9.875, 0, 0}}, {0.2, 0}).objection == "a keep-out zone is in the way");
  CHECK(VerdictByZone({0, {9.875, 0, kPi}}, {-0.2, 0}).objection ==
        "a keep-out zone is in the way");
}

TEST_CASE("The gate lets the robot turn beside a keep-out zone, and leave one") {
  CHECK(VerdictByZone({0, {9.95, 0, 0}}, {0, 1}).twist == Twist{0, 1});
  CHECK(VerdictByZone({0, {9.95, 0, kPi}}, {0.2, 0}).twist == Twist{0.2, 0});
  CHECK(VerdictByZone({0, {10.1, 0, 0}}, {0.2, 0}).twist == Twist{0.2, 0});  // By its far side.
}

TEST_CASE("While there is a keep-out zone, a stale pose closes the gate") {
  CHECK(VerdictByZone({-0.34, {}}, {0.2, 0}).twist == Twist{0.2, 0});
  CHECK(VerdictByZone({-0.36, {}}, {0.2, 0}).objection ==
        "the pose is too old to heed the keep-out zones");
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
