#include "behaviors/drive_level.hpp"

#include <catch2/catch.hpp>

#include "test/support/ring_scan.hpp"

namespace kelpie {
namespace {

// The drive level alone, in open space, with a behaviour level that always asks for full speed.
struct DriveBench {
  explicit DriveBench(const DriveOptions& options = {}) : drive(ports, options, Body{}, "test") {}

  // Returns what the base is told.
  Twist Cycle() {
    clock.Advance(DriveLevel::kPeriodS);
    store.Write(topics::kDeadReckoning, {.stamp_s = clock.NowS()});
    if (laser_works) store.Write(topics::kScan, test::RingScan(clock.NowS(), 3));
    if (behavior_works) store.Write(topics::kDriveCommand, {.twist = {0.5, 0}});
    if (operator_present) store.Write(topics::kPresence, {.operators = 1});
    if (stick) store.Write(topics::kJoystick, *stick);
    drive.Cycle(clock.NowS());
    return store.Latest(topics::kBaseCommand)->twist;
  }

  Twist RunFor(double duration_s) {
    for (int cycle = 1; cycle < std::lround(duration_s / DriveLevel::kPeriodS); ++cycle) Cycle();
    return Cycle();
  }

  Twist Send(Order order) {
    store.Write(topics::kOperatorCommand, {.serial = ++serial, .order = order});
    return Cycle();
  }

  Twist Hold(Twist twist) {
    stick = {.dead_man = true, .twist = twist};
    return Cycle();
  }

  Status status() { return *store.Latest(topics::kStatus); }
  Task task() { return store.Latest(topics::kMissionCommand)->task; }

  SteppedClock clock;
  BufferStore store{clock};
  Ports ports{store, "drive"};
  DriveLevel drive;
  std::uint64_t serial = 0;
  bool laser_works = true;
  bool behavior_works = true;
  bool operator_present = false;
  std::optional<Joystick> stick;
};

constexpr Twist kRest;
constexpr Twist kFullAhead{0.5, 0};

TEST_CASE_METHOD(DriveBench, "The robot starts idle, whatever the behaviour level proposes") {
  CHECK(RunFor(1) == kRest);
  CHECK(status().mode == Mode::idle);
  CHECK(Send(Order::autonomy_on) == kFullAhead);
  CHECK(task() == Task::search);
}

TEST_CASE_METHOD(DriveBench, "A stop gives zero in the next cycle and holds until it is released") {
  Send(Order::autonomy_on);
  CHECK(Send(Order::stop) == kRest);
  CHECK(Send(Order::autonomy_on) == kRest);
  CHECK(FindAnswer(*store.Latest(topics::kOperatorAnswers), serial)->progress == Progress::error);
  Hold(kRest);
  CHECK(Hold(kFullAhead) == kRest);
  CHECK(status().mode == Mode::stopped);

  CHECK(Send(Order::release) == kRest);  // The stick is still at full tilt.
  Hold(kRest);
  CHECK(Hold(kFullAhead) == kFullAhead);
}

TEST_CASE_METHOD(DriveBench, "The base's STOP button latches a stop that only a person releases") {
  const auto base_reports = [&](BaseStop stop) {
    store.Write(topics::kOdometry, {.stamp_s = clock.NowS(), .stop = stop});
    return Cycle();
  };
  Send(Order::autonomy_on);
  CHECK(base_reports(BaseStop::button) == kRest);
  Send(Order::release);
  CHECK(FindAnswer(*store.Latest(topics::kOperatorAnswers), serial)->progress == Progress::error);

  base_reports(BaseStop::motors_off);
  CHECK(status().mode == Mode::stopped);
  CHECK(status().reason == "stopped by the base's STOP button");
  CHECK(store.Latest(topics::kBaseCommand)->releases == 0);

  Send(Order::release);
  base_reports(BaseStop::motors_off);  // The base has yet to hear of it.
  CHECK(status().mode == Mode::idle);
  CHECK(store.Latest(topics::kBaseCommand)->releases == 1);

  base_reports(BaseStop::none);
  Send(Order::autonomy_on);
  CHECK(base_reports(BaseStop::motors_off) == kRest);
  base_reports(BaseStop::none);
  CHECK(RunFor(10) == kRest);
  CHECK(status().mode == Mode::stopped);
}

TEST_CASE_METHOD(DriveBench, "The gate reads the raw scan, whatever the maps have taken from it") {
  REQUIRE(Send(Order::autonomy_on) == kFullAhead);
  laser_works = false;
  store.Write(topics::kLevelScan, test::RingScan(clock.NowS(), 3));
  store.Write(topics::kScan, test::RingScan(clock.NowS(), 0.26F));
  CHECK(Cycle() == kRest);
  CHECK(status().reason == "held by the safety gate: an obstacle is in the way");
}

TEST_CASE_METHOD(DriveBench, "Autonomy that gets nowhere for 20 s says so, whatever the cause") {
  behavior_works = GENERATE(true, false);
  RunFor(30);
  Send(Order::autonomy_on);
  RunFor(19.8);
  CHECK(drive.fault().empty());
  RunFor(0.4);
  CHECK(drive.fault() == "the robot has got nowhere for over 20 s");
  Send(Order::autonomy_off);
  CHECK(drive.fault().empty());
}

TEST_CASE_METHOD(DriveBench, "A robot that has tipped over says so, and does not blame its laser") {
  Send(Order::autonomy_on);
  laser_works = false;
  store.Write(topics::kAttitude, {.stamp_s = clock.NowS(), .pitch_rad = Radians(-66)});
  CHECK(RunFor(1) == kRest);
  CHECK(status().reason == "held by the safety gate: the robot has tipped over");
  CHECK(drive.fault() == "the robot has tipped over");
}

TEST_CASE_METHOD(DriveBench, "A stop is not lost when another order overwrites it within a cycle") {
  store.Write(topics::kOperatorCommand, {.serial = 77, .order = Order::stop});
  CHECK(Send(Order::autonomy_on) == kRest);
}

TEST_CASE_METHOD(DriveBench, "A restated order is carried out once") {
  Send(Order::autonomy_on);
  Send(Order::autonomy_off);
  store.Write(topics::kOperatorCommand, {.serial = 1, .order = Order::autonomy_on});
  CHECK(Cycle() == kRest);
}

TEST_CASE_METHOD(DriveBench, "A moved stick overrides autonomy at once, and autonomy stays off") {
  Send(Order::autonomy_on);
  CHECK(Hold(kRest) == kFullAhead);
  CHECK(Hold({0, 1}) == Twist{0, 1});
  CHECK(task() == Task::pause);
  stick->dead_man = false;
  CHECK(Cycle() == kRest);
  CHECK(status().mode == Mode::idle);
}

TEST_CASE_METHOD(DriveBench, "A steady stick keeps driving, and a silent one stops until centred") {
  CHECK(Hold(kFullAhead) == kRest);
  Hold(kRest);
  Hold(kFullAhead);
  CHECK(RunFor(10) == kFullAhead);
  stick.reset();
  CHECK(RunFor(0.28) == kFullAhead);
  CHECK(RunFor(0.04) == kRest);
  CHECK(Hold(kFullAhead) == kRest);
  Hold(kRest);
  CHECK(Hold({9, 0}) == kFullAhead);
}

TEST_CASE_METHOD(DriveBench,
                 "A silent laser stops autonomy and says why, and slow driving remains") {
  Send(Order::autonomy_on);
  laser_works = false;
  CHECK(RunFor(0.3) == kFullAhead);
  CHECK(RunFor(0.1) == kRest);
  CHECK_THAT(status().reason, Catch::Contains("laser"));
  Hold(kRest);
  CHECK(Hold(kFullAhead).speed_mps == Approx(0.15));
}

TEST_CASE_METHOD(DriveBench, "A silent behaviour level stops autonomy") {
  Send(Order::autonomy_on);
  behavior_works = false;
  CHECK(RunFor(0.2) == kFullAhead);
  CHECK(RunFor(0.1) == kRest);
  CHECK(status().reason == "the behaviour level is silent");
}

TEST_CASE_METHOD(DriveBench, "Autonomy ends when the mission echoes its own command as done") {
  Send(Order::autonomy_on);
  const std::uint64_t mission = store.Latest(topics::kMissionCommand)->serial;
  store.Write(topics::kMissionStatus, {.echo = {mission - 1, Progress::done}});
  CHECK(Cycle() == kFullAhead);
  store.Write(topics::kMissionStatus, {.echo = {mission, Progress::done}, .reason = "home"});
  CHECK(Cycle() == kRest);
  CHECK(status().reason == "home");
}

TEST_CASE("On link loss autonomy continues, returns home or waits, as configured") {
  using OnLinkLoss = AuthorityOptions::OnLinkLoss;
  const auto [policy, task] =
      GENERATE(table<OnLinkLoss, Task>({{OnLinkLoss::carry_on, Task::search},
                                        {OnLinkLoss::home, Task::home},
                                        {OnLinkLoss::wait, Task::pause}}));
  DriveBench bench({.authority = {.on_link_loss = policy}});
  bench.Send(Order::autonomy_on);
  CHECK(bench.RunFor(3) == kFullAhead);  // It never had a link to lose.
  bench.operator_present = true;
  bench.RunFor(1);
  bench.operator_present = false;
  CHECK(bench.RunFor(2) == (policy == OnLinkLoss::wait ? kRest : kFullAhead));
  CHECK(bench.task() == task);
  bench.operator_present = true;
  CHECK(bench.Cycle() == kFullAhead);
  CHECK(bench.task() == (policy == OnLinkLoss::home ? Task::home : Task::search));
}

TEST_CASE("A task that has waited for the link is taken up again where it stood") {
  DriveBench bench({.authority = {.on_link_loss = AuthorityOptions::OnLinkLoss::wait}});
  const auto lose_link_for_a_while = [&] {
    bench.operator_present = false;
    bench.RunFor(2);
    const std::uint64_t pause = bench.store.Latest(topics::kMissionCommand)->serial;
    bench.store.Write(topics::kMissionStatus,
                      {.echo = {pause, Progress::done}, .end_reason = "time is running out"});
    bench.RunFor(1);
    bench.operator_present = true;
    CHECK(bench.Cycle() == kFullAhead);
  };
  bench.operator_present = true;
  SECTION("a goal") {
    bench.store.Write(topics::kOperatorCommand,
                      {.serial = 1, .order = Order::go_to, .goal = {3, 4}});
    bench.Cycle();
    lose_link_for_a_while();
    CHECK(bench.task() == Task::go_to);
    CHECK(bench.store.Latest(topics::kMissionCommand)->goal == Vec2{3, 4});
  }
  SECTION("a search that had ended, and does not start anew") {
    bench.Send(Order::autonomy_on);
    lose_link_for_a_while();
    CHECK(bench.task() == Task::home);
  }
}

}  // namespace
}  // namespace kelpie
