// Whole missions of the stepped robot in small arenas, one situation each.

#include <catch2/catch.hpp>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "sensors/sensor_thread.hpp"
#include "sensors/sim/sim_base.hpp"
#include "servers/campaign/saboteurs.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/misreported_laser.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::DrawnPlan;
using test::MisreportedLaser;

class SearchRun : public SteppedRobot {
 public:
  explicit SearchRun(Arena arena, const std::vector<std::string>& settings = {})
      : SteppedRobot(LoadConfiguration({}, settings), std::move(arena), /*seed=*/1) {}

  // Gives the order, and runs until the robot has carried it out or the time is up.
  void Complete(Order order, Vec2 goal = {}, double limit_s = 400) {
    Send(order, goal);
    const double end_s = NowS() + limit_s;
    do {
      RunFor(1);
    } while (status().mode == Mode::autonomous && NowS() < end_s);
    CHECK(world().contacts() == 0);
  }

  Status status() { return *store().Latest(topics::kStatus); }
  MissionStatus mission() { return *store().Latest(topics::kMissionStatus); }
  Vec2 place() { return world().At(NowS()).pose.position(); }
  double FromStartM() { return Distance(place(), world().arena().start.position()); }
  std::ptrdiff_t Confirmed() {
    return std::ranges::count(store().Latest(topics::kVictims)->victims, VictimState::confirmed,
                              &Victim::state);
  }
  bool HasBeen(const std::function<bool(Vec2)>& where) {
    return std::ranges::any_of(world().Path(),
                               [&](const StampedPose& at) { return where(at.pose.position()); });
  }
};

// Two rooms, with the start in one and a victim round the corner in the other.
Arena TwoRooms(double door_m = 1) {
  return {.plan = DrawnPlan(7, 4)
                      .Solid({3, 0}, {3.1, 4})
                      .Open({3, 2.8 - door_m / 2}, {3.1, 2.8 + door_m / 2})
                      .grid(),
          .start = {1, 1, 0},
          .victims = {{.patch = {{3.1, 0.8, 0.3}, 0, 0.15}}}};
}

TEST_CASE("Each strategy searches two rooms, comes home and says why it ended") {
  const std::string strategy = GENERATE("coverage", "frontier", "trail");
  SearchRun robot(TwoRooms(), {"mission.strategy=" + strategy});
  robot.Complete(Order::autonomy_on);
  CHECK(robot.HasBeen([](Vec2 place) { return place.x > 3; }));
  CHECK(robot.FromStartM() < 0.3);
  CHECK(robot.status().reason == "home; everything within reach has been searched");
  if (strategy == "coverage") CHECK(robot.Confirmed() == 1);
}

TEST_CASE("A doorway that is blocked for 20 s is tried again") {
  Arena arena = TwoRooms();
  arena.people.push_back({.from = {3.05, 2.8}, .to = {3.05, 2.8}, .leaves_s = 20});
  arena.ambient_c = Walker::kClothingC;  // Or the person in the door would be a find.
  SearchRun robot(arena);
  robot.Complete(Order::autonomy_on);
  CHECK(robot.Confirmed() == 1);
  CHECK(robot.mission().end_reason == "everything within reach has been searched");
}

TEST_CASE("The way home leads through a door that has become too narrow to turn in") {
  Arena arena = TwoRooms();
  // Leaves 0.66 m of the door, which is less than the planner asks of any other route.
  const Vec2 in_door{3.05, 2.3 + 0.66 + Walker::kRadiusM};
  arena.people.push_back({.from = in_door, .to = in_door, .arrives_s = 25});
  SearchRun robot(arena);
  robot.Complete(Order::go_to, {4.5, 1.8});
  REQUIRE(robot.place().x > 5);
  robot.RunFor(std::max(0.0, 30 - robot.NowS()));
  robot.Complete(Order::home);
  CHECK(robot.status().reason == "home");
  CHECK(robot.FromStartM() < 0.6);
}

TEST_CASE("A search waits for a thermal camera that has dropped out, and does not hide its loss") {
  const bool comes_back = GENERATE(true, false);
  SearchRun robot(
      TwoRooms(),
      {"devices.thermal_camera.fault.kind=drop_out", "devices.thermal_camera.fault.at_s=3",
       std::string("devices.thermal_camera.fault.for_s=") + (comes_back ? "50" : "999")});
  robot.Complete(Order::autonomy_on);
  CHECK(robot.Confirmed() == (comes_back ? 1 : 0));
  CHECK(robot.mission().end_reason == (comes_back ? "everything within reach has been searched"
                                                  : "the thermal camera has stopped searching"));
  if (!comes_back) CHECK_THAT(robot.mission().unsearched.at(0).reason, Contains("thermal camera"));
  CHECK(robot.FromStartM() < 0.3);
}

TEST_CASE("A robot that waits for its link does not take the wait for a blocked way") {
  SearchRun robot(TwoRooms(), {"drive.on_link_loss=wait"});
  AddFailingLink(robot.modules(), {.from_s = 4, .until_s = 22});
  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/21);
  REQUIRE_THAT(robot.status().reason, Contains("waiting for the operator"));
  CHECK(robot.store().Latest(topics::kRouteStatus)->blocked_spots.empty());
  const Vec2 waited_at = robot.place();
  robot.RunFor(8);
  CHECK(Distance(robot.place(), waited_at) > 0.5);
}

TEST_CASE("Autonomy waits for a gyro that is fitted and has never spoken") {
  SearchRun robot(TwoRooms(), {"devices.gyro.fault.kind=drop_out", "devices.gyro.fault.at_s=0",
                               "devices.gyro.fault.for_s=5"});
  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/4);
  CHECK_THAT(robot.status().reason, Contains("the gyro is silent"));
  CHECK(robot.FromStartM() == 0);
  robot.RunFor(12);
  CHECK(robot.FromStartM() > 0.3);
}

TEST_CASE("Space that is visible but cannot be reached ends the search, and is listed") {
  SearchRun robot(TwoRooms(/*door_m=*/0.4));
  robot.Complete(Order::autonomy_on);
  CHECK(robot.mission().phase == Phase::finished);
  const std::vector<Unsearched> left_out = robot.mission().unsearched;
  REQUIRE_FALSE(left_out.empty());
  CHECK(left_out.front().position.x > 2);  // The map's origin is 1 m into the first room.
  CHECK_THAT(left_out.front().reason, Contains("could not get there"));
}

TEST_CASE("The operator's goal wins over exploration, even beyond the map") {
  SearchRun robot(TwoRooms());
  robot.Send(Order::autonomy_on);
  robot.RunFor(3);
  robot.Complete(Order::go_to, {3, -0.2});
  CHECK(robot.status().reason == "arrived at the operator's goal");
  CHECK(Distance(robot.place(), {4, 0.8}) < 0.25);
  robot.Complete(Order::home);
  CHECK(robot.FromStartM() < 0.25);
}

TEST_CASE("A goal beyond the walls ends with no route") {
  SearchRun robot({.plan = DrawnPlan(3, 3).grid(), .start = {1.5, 1.5, 0}});
  robot.Complete(Order::go_to, {3, 0});
  CHECK(robot.status().reason == "no route to the operator's goal");
}

TEST_CASE("A robot that starts 5 cm from a wall moves clear") {
  const Pose2 start = GENERATE(Pose2{1, 0.3, 0}, Pose2{0.3, 1, 0}, Pose2{1, 0.3, kPi});
  CAPTURE(start.x, start.y, start.yaw);
  SearchRun robot({.plan = DrawnPlan(4, 3).grid(), .start = start});
  robot.Complete(Order::go_to, Inverse(start) * Vec2{2, 2});
  CHECK(Distance(robot.place(), {2, 2}) < 0.25);
}

TEST_CASE("The search stays out of a keep-out zone") {
  SearchRun robot(TwoRooms());
  robot.store().Write(topics::kAnnotationCommand, {.serial = 1,
                                                   .kind = AnnotationKind::add_keep_out,
                                                   .points = {{3, -1}, {6, -1}, {6, 3}, {3, 3}}});
  robot.Complete(Order::autonomy_on);
  CHECK(robot.mission().phase == Phase::finished);
  CHECK_FALSE(robot.HasBeen([](Vec2 place) { return place.x > 3.75; }));
}

TEST_CASE("A roaming robot, which has no route, stays out of a keep-out zone too") {
  SearchRun robot({.plan = DrawnPlan(8, 3).grid(), .start = {1, 1.5, 0}},
                  {"mission.strategy=roam"});
  robot.store().Write(topics::kAnnotationCommand,
                      {.serial = 1,
                       .kind = AnnotationKind::add_keep_out,
                       .points = {{3, -2}, {3.05, -2}, {3.05, 2}, {3, 2}}});
  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/40);
  CHECK(robot.HasBeen([](Vec2 place) { return place.x > 3.8; }));
  CHECK_FALSE(robot.HasBeen([](Vec2 place) { return place.x > 3.95; }));
}

TEST_CASE("A keep-out zone that is drawn over the robot, or right beside it, does not trap it") {
  const double edge_m = GENERATE(-0.3, -0.06, 0.06, 0.2);
  const Pose2 towards_zone{0, 0, Radians(GENERATE(0, 80, 135, 180))};
  CAPTURE(edge_m, towards_zone.yaw);
  SearchRun robot({.plan = DrawnPlan(6, 6).grid(), .start = {3, 3, 0}});
  std::vector<Vec2> corners{{edge_m, -0.7}, {1, -0.7}, {1, 0.7}, {edge_m, 0.7}};
  for (Vec2& corner : corners) corner = towards_zone * corner;
  robot.store().Write(topics::kAnnotationCommand,
                      {.serial = 1, .kind = AnnotationKind::add_keep_out, .points = corners});
  robot.Complete(Order::go_to, {2, 0.5}, /*limit_s=*/60);
  CHECK(Distance(robot.place(), {5, 3.5}) < 0.25);
}

TEST_CASE("The robot searches among moving people without touching them") {
  Arena arena = TwoRooms();
  arena.people = {{.from = {2.2, 0.5}, .to = {2.2, 3.5}}, {.from = {4, 2.8}, .to = {6.5, 1}}};
  SearchRun robot(arena);
  robot.Complete(Order::autonomy_on);
  CHECK(robot.Confirmed() == 1);
  CHECK(robot.store().Latest(topics::kVictims)->victims.size() == 1);  // No passer-by is reported.
  CHECK(robot.FromStartM() < 0.7);
}

TEST_CASE("The robot is home before its time or its battery runs out") {
  const auto [setting, reason] = GENERATE(table<std::string, std::string>(
      {{"mission.minutes=1.5", "time is running out"},
       {"devices.base.battery_minutes=1.5", "the battery is running low"}}));
  SearchRun robot(
      {.plan = DrawnPlan(40, 2.5).Solid({5, 0}, {5.4, 0.5}).grid(), .start = {1, 1.2, 0}},
      {setting});
  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/90);
  CHECK(robot.status().reason == "home; " + reason);
  CHECK(robot.HasBeen([](Vec2 place) { return place.x > 7; }));
  CHECK_THAT(robot.mission().unsearched.at(0).reason, Contains(reason));
}

TEST_CASE("Roaming by Obstacle Avoidance alone touches nothing") {
  SearchRun robot(TwoRooms(), {"mission.strategy=roam"});
  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/60);
  CHECK(robot.status().mode == Mode::autonomous);
  CHECK(robot.HasBeen([](Vec2 place) { return place.y > 2.5; }));
}

struct MiswiredBase {
  using Reading = Odometry;
  using Command = BaseCommand;

  std::optional<Odometry> Poll(double now_s) { return base.Poll(now_s); }
  void Halt() { base.Halt(); }
  void Apply(const BaseCommand& command) {
    base.Apply({.twist = {-command.twist.speed_mps, command.twist.turn_radps}});
  }

  SimBase base;
};

TEST_CASE("A wrong laser mount or motor sign stops autonomy within a metre and is named") {
  const auto [kind, complaint] =
      GENERATE(table<std::string, std::string>({{"backwards", "mount's yaw"},
                                                {"upside_down", "mount's roll"},
                                                {"miswired", "motors' signs"}}));
  const auto fit = [kind = kind](Assembly& robot) {
    if (kind == "miswired") {
      robot.modules.Add<ActuatorThread<MiswiredBase>>(
          {"base", 0.02}, MiswiredBase{{robot.world, {}}}, topics::kOdometry, topics::kBaseCommand);
      return;
    }
    const Mount claimed = kind == "backwards" ? Mount{.yaw = kPi} : Mount{.roll = kPi};
    robot.modules.Add<SensorThread<MisreportedLaser>>(
        {"laser", 0.02}, MisreportedLaser{{robot.world, {.mount = {}}}, claimed}, topics::kScan);
  };
  DeviceKinds().push_back(
      {kind, [=](const std::string& /*name*/, Options /*options*/) -> Part { return fit; }});
  SearchRun robot(
      {.plan = DrawnPlan(6, 5).Solid({0, 3.5}, {1.5, 5}).grid(), .start = {3, 2, 0.4}},
      {(kind == "miswired" ? "devices.base.kind=" : "devices.front_laser.kind=") + kind});
  DeviceKinds().pop_back();

  robot.Complete(Order::autonomy_on, {}, /*limit_s=*/20);
  CHECK_THAT(robot.status().reason, Contains(complaint));
  CHECK(robot.status().speed_mps == 0);
  CHECK(robot.FromStartM() < 1);
}

}  // namespace
}  // namespace kelpie
