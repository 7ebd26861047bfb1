// The rules of the Rugbot paper, on the real analyzers and behaviours with their default
// priorities.

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "behaviors/selector/arbiter.hpp"
#include "schemas/options/settings.hpp"
#include "schemas/support/random.hpp"
#include "test/support/ring_scan.hpp"

namespace kelpie {
namespace {

ArbiterOptions ArbiterOptionsFrom(const std::string& yaml) {
  Settings settings = Settings::Parse(yaml, "test");
  ArbiterOptions options;
  options.Declare(settings.root());
  settings.RejectUnknownKeys();
  return options;
}

// A robot in open space with autonomy on and a route straight ahead. It moves only where a test
// moves it.
struct Cockpit {
  explicit Cockpit(const std::string& yaml = "") : arbiter(ArbiterOptionsFrom(yaml)) {}

  template <class Message>
  Sample<Message> Fresh(Message message, double age_s = 0) const {
    return {std::make_shared<const Message>(std::move(message)), cycles, now_s - age_s};
  }

  Decision Cycle() {
    ++cycles;
    now_s += 0.05;
    if (laser_works) scan.stamp_s = now_s;
    odometry.stamp_s = now_s;
    attitude.stamp_s = now_s - attitude_age_s;
    return arbiter.Decide({.now_s = now_s,
                           .scan = Fresh(scan),
                           .odometry = Fresh(odometry),
                           .attitude = Fresh(attitude),
                           .pose = Fresh(Pose{.local = odometry.pose, .fix_stamp_s = now_s}),
                           .victims = Fresh(victims),
                           .route = Fresh(route, route_age_s),
                           .drive = Fresh(Status{.mode = mode, .commanded = commanded}),
                           .operator_present = operator_present,
                           .obstacles = obstacles,
                           .retreat_m = 0.5,
                           .ground = ground,
                           .approach = approach,
                           .nearby = nearby});
  }

  Decision RunFor(double duration_s) {
    for (int cycle = 1; cycle < std::lround(duration_s / 0.05); ++cycle) Cycle();
    return Cycle();
  }

  // Leaves Back Off in mid-sequence, with the flag that started it cleared.
  void StartBackingOff() {
    attitude.pitch_rad = Radians(35);
    REQUIRE(Cycle().behavior == "back_off");
    attitude.pitch_rad = 0;
  }

  void FindVictim() {
    victims.victims.push_back({.id = 3, .state = VictimState::confirmed, .decided_s = now_s});
  }

  Arbiter arbiter;
  std::uint64_t cycles = 0;
  double now_s = 0;
  LaserScan scan = test::RingScan(0, 3);
  bool laser_works = true;
  Odometry odometry;
  Attitude attitude;
  double attitude_age_s = 0;
  Victims victims;
  BehaviorCommand route{.serial = 1, .motion = Motion::travel, .waypoints = {{0, 0}, {5, 0}}};
  double route_age_s = 0;
  Mode mode = Mode::autonomous;
  Twist commanded;
  bool operator_present = true;
  std::vector<Vec2> obstacles;
  Underfoot ground;
  Twist approach;
  Nearby nearby;
};

const BehaviorScore& ScoreOf(const Decision& decision, const std::string& name) {
  return *std::ranges::find(decision.scores, name, &BehaviorScore::name);
}

std::optional<FlagReport> FlagOf(const Decision& decision, std::string_view name) {
  const auto flag = std::ranges::find(decision.flags, name, &FlagReport::name);
  return flag == decision.flags.end() ? std::nullopt : std::optional(*flag);
}

TEST_CASE("Suitability is the sum of behaviour, association and flag priority, plus the bonus") {
  Cockpit robot(
      "{unfinished_bonus: 0.25, flags: {tilted: 0.5, route: 0.25},"
      " behaviors: {back_off: {priority: 0.5, handles: {tilted: 0.8, route: 0.4}}}}");
  robot.attitude.roll_rad = Radians(31);
  const BehaviorScore first = ScoreOf(robot.Cycle(), "back_off");
  CHECK(first.suitability == Approx(0.5 * 0.8 * 0.5 + 0.5 * 0.4 * 0.25));
  CHECK(first.flags == std::vector<std::string>{"tilted", "route"});
  CHECK_FALSE(first.continuing);

  robot.attitude.roll_rad = Radians(39);  // Severity shapes the motion, never the choice.
  CHECK(ScoreOf(robot.Cycle(), "back_off").suitability == Approx(first.suitability + 0.25));
}

TEST_CASE("An unfinished sequence continues after its flag has cleared, and then yields") {
  Cockpit robot;
  CHECK(robot.Cycle().behavior == "motion_planner");
  robot.StartBackingOff();
  robot.obstacles = {{0.4, 0}};  // An everyday situation does not end it.
  const Decision reversing = robot.RunFor(0.5);
  CHECK(reversing.behavior == "back_off");
  CHECK(reversing.twist.speed_mps < 0);
  CHECK(ScoreOf(reversing, "back_off").continuing);

  robot.obstacles.clear();
  robot.odometry.pose.x = -0.25;
  robot.scan = test::RingScan(0, 0.5);
  std::fill(robot.scan.ranges_m.begin() + 190, robot.scan.ranges_m.begin() + 231, 4);  // At 90°.
  std::fill(robot.scan.ranges_m.begin() + 20, robot.scan.ranges_m.begin() + 40, 5);
  const Decision turning = robot.Cycle();
  CHECK(turning.reason == "turning to the largest opening");
  CHECK(turning.twist.turn_radps > 0);

  robot.odometry.pose.yaw = Radians(90);
  CHECK(robot.Cycle().behavior == "back_off");
  CHECK(robot.Cycle().behavior == "motion_planner");
}

TEST_CASE("Back Off undoes the motion that tilted the robot, and else leads away from the fall") {
  const auto retreat = [](Twist approach, double pitch_deg) {
    Cockpit robot;
    robot.approach = approach;
    robot.attitude.pitch_rad = Radians(pitch_deg);
    return robot.Cycle().twist;
  };
  CHECK(retreat({0.2, 0}, -35).speed_mps < 0);
  CHECK(retreat({-0.2, 0}, -35).speed_mps > 0);
  CHECK(retreat({0, 0.5}, -35).speed_mps == 0);
  CHECK(retreat({0, 0.5}, -35).turn_radps < 0);
  CHECK(retreat({}, 35).speed_mps < 0);  // Nose down.
  CHECK(retreat({}, -35).speed_mps > 0);
}

TEST_CASE("A base that follows each reversal late is not taken for miswired, and one that is, is") {
  const auto is_blamed = [](std::size_t late_cycles, double sign) {
    Cockpit robot;
    std::vector<Twist> commands(late_cycles);
    for (int cycle = 0; cycle < 200; ++cycle) {
      robot.commanded = {0, cycle / 40 % 2 == 0 ? 0.8 : -0.8};
      commands.push_back(robot.commanded);
      robot.odometry.twist = sign * commands[cycle];
      if (FlagOf(robot.Cycle(), flags::kMotionMismatch)) return true;
    }
    return false;
  };
  const std::size_t late_cycles = GENERATE(0, 2, 10);
  CHECK_FALSE(is_blamed(late_cycles, 1));
  CHECK(is_blamed(late_cycles, -1));
}

TEST_CASE("Steering keeps its side while the way lies almost dead astern") {
  Cockpit robot;
  std::vector<double> turns_radps;
  for (int cycle = 0; cycle < 20; ++cycle) {
    robot.route.waypoints = {{0, 0}, {-5, cycle % 2 == 0 ? 0.1 : -0.1}};
    robot.commanded = robot.odometry.twist = robot.Cycle().twist;
    turns_radps.push_back(robot.commanded.turn_radps);
  }
  CHECK(std::ranges::min(turns_radps) > 0);
}

TEST_CASE("The robot waits for someone who is about to cross its way, but not for good") {
  Cockpit robot;
  robot.nearby.people = {{.position = {0.9, 1.2}, .velocity_mps = {0, 0.8}}};
  CHECK(robot.Cycle().behavior == "motion_planner");
  robot.nearby.people[0].velocity_mps.y = -0.8;
  CHECK(robot.Cycle().reason == "waiting for someone to pass");
  CHECK(robot.RunFor(4.5).twist == Twist{});
  CHECK(robot.RunFor(1).behavior == "motion_planner");
}

TEST_CASE("A severer situation takes over from a running sequence in the next cycle") {
  Cockpit robot;
  robot.StartBackingOff();
  REQUIRE(robot.Cycle().behavior == "back_off");
  SECTION("a victim") {
    robot.FindVictim();
    const Decision next = robot.Cycle();
    CHECK(next.behavior == "victim_found");
    CHECK(next.twist == Twist{});
  }
  SECTION("a blinded laser, after which the sequence is forgotten") {
    robot.scan = test::RingScan(0, NAN);
    const Decision next = robot.Cycle();
    CHECK(next.behavior == "hold");
    CHECK(next.twist == Twist{});
    robot.scan = test::RingScan(0, 3);
    CHECK(robot.Cycle().behavior == "motion_planner");
  }
}

TEST_CASE("Victim Found yields to no behaviour, only to the operator") {
  Cockpit robot("{behaviors: {victim_found: {priority: 0.2}}}");
  robot.FindVictim();
  REQUIRE(robot.Cycle().waiting_victim_id == 3);
  robot.attitude.roll_rad = Radians(40);
  robot.laser_works = false;
  const Decision outscored = robot.RunFor(20);
  CHECK(ScoreOf(outscored, "hold").suitability > ScoreOf(outscored, "victim_found").suitability);
  CHECK(outscored.behavior == "victim_found");
  CHECK(outscored.twist == Twist{});

  SECTION("who gives a verdict") {
    robot.victims.victims[0].reviewed = true;
    CHECK(robot.Cycle().waiting_victim_id == 0);
    CHECK(robot.Cycle().behavior == "hold");
  }
  SECTION("who takes the joystick") {
    robot.mode = Mode::teleop;
    CHECK(robot.Cycle().behavior.empty());
    robot.mode = Mode::autonomous;
    CHECK(robot.Cycle().behavior == "hold");
  }
}

TEST_CASE("Victim Found waits until its time-out, and asks about a victim only once") {
  Cockpit robot("{behaviors: {victim_found: {wait_s: 2}}}");
  robot.FindVictim();
  CHECK(robot.RunFor(1.9).behavior == "victim_found");
  CHECK(robot.RunFor(0.3).behavior == "motion_planner");
}

TEST_CASE("Victim Found stops only for a look where no operator is connected") {
  Cockpit robot;
  robot.operator_present = false;
  robot.FindVictim();
  CHECK(robot.RunFor(1.9).behavior == "victim_found");
  CHECK(robot.RunFor(0.3).behavior == "motion_planner");
}

TEST_CASE(
    "With no flag raised the default is Obstacle Avoidance, which veers by equations 2 and 3") {
  Cockpit robot;
  robot.route = {.motion = Motion::roam};
  const Decision clear = robot.Cycle();
  CHECK(clear.flags.empty());
  CHECK(clear.behavior == "obstacle_avoidance");
  CHECK(clear.twist == Twist{0.5, 0});

  robot.obstacles = {{0.65, 0}, {0.1, -0.5}};  // Severities: 0.55 ahead and 0.5 on the right.
  const double right_mps = 0.5 * (1 - 0.55);
  const double left_mps = right_mps - 0.35 * 0.5;
  const Twist veering = robot.Cycle().twist;
  CHECK(veering.speed_mps == Approx((left_mps + right_mps) / 2));
  CHECK(veering.turn_radps == Approx((right_mps - left_mps) / 0.5));

  robot.obstacles = {{0.33, 0}, {0.1, 0.45}, {0.1, -0.45}};  // The paper's equations stall here.
  CHECK(std::abs(robot.Cycle().twist.turn_radps) > 0.5);
}

TEST_CASE("Front severity never rises with distance, and a clear front damps the sides") {
  Cockpit robot;
  float last = 1;
  for (int gap_cm = 5; gap_cm < 100; ++gap_cm) {
    robot.obstacles = {{0.25 + gap_cm / 100.0, 0}, {0, 0.3}};
    const FlagReport obstacle = FlagOf(robot.Cycle(), flags::kObstacle).value();
    CHECK(obstacle.front <= last);
    CHECK(obstacle.right == 0);
    if (gap_cm < 10) CHECK(obstacle.front == 1);
    if (gap_cm != 70) CHECK(obstacle.left == Approx(gap_cm < 70 ? 1 : 0.2));
    last = obstacle.front;
  }
}

TEST_CASE("The robot is stuck only where it means to move and gets nowhere for the whole window") {
  Cockpit robot;
  SECTION("driving") {
    CHECK(robot.RunFor(2.9).behavior == "motion_planner");
    robot.odometry.pose.x = 0.1;
    CHECK(robot.RunFor(2.9).behavior == "motion_planner");
    CHECK(robot.RunFor(0.3).behavior == "back_off");
  }
  SECTION("standing by") {
    robot.route = {.motion = Motion::hold, .purpose = "planning"};
    CHECK(robot.RunFor(4).reason == "planning");
  }
}

TEST_CASE("Motors that stall for more than a moment start Back Off") {
  Cockpit robot;
  robot.odometry.stalled = true;
  CHECK(robot.RunFor(0.15).behavior == "motion_planner");
  CHECK(robot.RunFor(0.1).behavior == "back_off");
}

TEST_CASE("Tilt is flagged past its limit, in the direction of the fall") {
  Cockpit robot;
  robot.attitude = {.roll_rad = Radians(29), .pitch_rad = Radians(-32)};
  CHECK_FALSE(FlagOf(robot.Cycle(), flags::kTilted));
  robot.attitude.roll_rad = Radians(45);
  const FlagReport tilted = FlagOf(robot.Cycle(), flags::kTilted).value();
  CHECK(tilted.right == Approx(0.75));
  CHECK(tilted.left + tilted.front + tilted.back == 0);
}

TEST_CASE("A frozen laser holds the robot, however fresh its buffer looks") {
  Cockpit robot;
  robot.Cycle();
  robot.laser_works = false;
  CHECK(robot.RunFor(0.3).behavior == "motion_planner");
  CHECK(robot.RunFor(0.1).reason == "the laser is silent");
}

TEST_CASE("A reading from the future is as stale as one from the past") {
  Cockpit robot;
  const double sign = GENERATE(1, -1);
  robot.attitude_age_s = sign * 0.4;
  CHECK(robot.Cycle().behavior == "motion_planner");
  robot.attitude_age_s = sign * 0.6;
  CHECK(robot.Cycle().reason == "the gyro is silent");
}

TEST_CASE("A stale sensor stops the robot although many dangers together outscore Hold") {
  Cockpit robot;
  robot.attitude.pitch_rad = Radians(35);
  robot.odometry.stalled = true;
  robot.commanded = {0.1, 0};
  robot.ground.drops = {{0.3, 0}};
  REQUIRE(robot.RunFor(0.3).twist.speed_mps < 0);
  robot.attitude_age_s = 1;
  const Decision next = robot.Cycle();
  REQUIRE(ScoreOf(next, "back_off").suitability > ScoreOf(next, "hold").suitability);
  CHECK(next.twist == Twist{});
  CHECK(next.reason == "the gyro is silent");
}

TEST_CASE("A level above that has gone silent stops a recovery too") {
  Cockpit robot;
  robot.StartBackingOff();
  robot.route = {.purpose = "standing by"};
  REQUIRE(robot.Cycle().twist != Twist{});
  SECTION("the route level") { robot.route_age_s = 3; }
  SECTION("the mission level") {
    robot.route = {.purpose = "the mission level is silent", .input_is_stale = true};
  }
  const Decision next = robot.Cycle();
  CHECK(next.twist == Twist{});
  CHECK_THAT(next.reason, Catch::EndsWith("level is silent"));
}

TEST_CASE("No choice of weights lets the robot move on a stale sensor") {
  Random random(GENERATE(range(1, 21)));
  const std::array<double, 4> weights{random.Uniform(0.01, 1), random.Uniform(), random.Uniform(),
                                      random.Uniform(0, 2)};
  Cockpit robot(
      fmt::format("flags:\n  stale_sensor: {}\nbehaviors:\n  hold:\n    priority: {}\n"
                  "  motion_planner:\n    priority: {}\nunfinished_bonus: {}\n",
                  weights[0], weights[1], weights[2], weights[3]));
  if (random.Chance(0.5)) robot.StartBackingOff();
  REQUIRE(robot.Cycle().twist != Twist{});
  robot.attitude_age_s = 1;
  CHECK(robot.Cycle().twist == Twist{});
}

TEST_CASE("A dazzled laser holds the robot until the walls are back, even where its beams fail") {
  Cockpit robot;
  robot.Cycle();
  robot.scan = test::RingScan(0, INFINITY);
  SECTION("a third of them") { std::fill_n(robot.scan.ranges_m.begin(), 80, NAN); }
  SECTION("all of them, for one scan") {
    const LaserScan dazzled = std::exchange(robot.scan, test::RingScan(0, NAN));
    robot.Cycle();
    robot.scan = dazzled;
  }
  CHECK(robot.RunFor(0.5).reason == "the laser has lost the walls that it just saw");
  robot.scan = test::RingScan(0, 3);
  CHECK(robot.Cycle().behavior == "motion_planner");
}

TEST_CASE("Motion Planner steers towards the path and reports arrival at its end") {
  Cockpit robot;
  robot.odometry.pose = {1, 0.2, 0};
  const Decision beside = robot.Cycle();
  CHECK(beside.twist.speed_mps > 0.3);
  CHECK(beside.twist.turn_radps < 0);
  CHECK(beside.echo.progress() == Progress::executing);
  robot.odometry.pose = {4.9, 0, 0};
  const Decision there = robot.Cycle();
  CHECK(there.twist == Twist{});
  CHECK(ProgressOf(1, there.echo) == Progress::done);
}

TEST_CASE("A behaviour can only be told to handle a flag that exists") {
  CHECK_THROWS_WITH(ArbiterOptionsFrom("{behaviors: {back_off: {handles: {stuk: 1}}}}"),
                    Catch::Contains("did you mean 'stuck'"));
}

}  // namespace
}  // namespace kelpie
