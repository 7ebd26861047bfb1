// A robot that lacks a device does what it can, and says what it cannot.

#include <catch2/catch.hpp>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/drivers/rig/room.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

class RobotWithout : public SteppedRobot {
 public:
  explicit RobotWithout(const std::string& device)
      : SteppedRobot(LoadConfiguration({}, {"devices." + device + "={kind: none}"}), Room(), 1) {}

  void Search() {
    RunFor(0.1);
    Send(Order::autonomy_on);
    do {
      RunFor(1);
    } while (store().Latest(topics::kStatus)->mode == Mode::autonomous && NowS() < 400);
  }

  std::string Limitation() {
    const Sample<Equipment> equipment = store().Latest(topics::kEquipment);
    REQUIRE(equipment->limitations.size() == 1);
    return equipment->limitations[0];
  }

  double MappedM2() {
    const Sample<Grid> map = store().Latest(topics::kMap);
    return std::ranges::count_if(map->cells, IsFree) * std::pow(map->frame.resolution_m, 2);
  }

 private:
  static Arena Room() {
    Arena arena = test::PartedRoom();
    arena.victims = {{.patch = {{6, 0.8, 0.5}, kPi, 0.2}}};
    return arena;
  }
};

TEST_CASE("Without a gyro or a head, the robot still finds the victim") {
  const std::string device = GENERATE("gyro", "head");
  RobotWithout robot(device);
  robot.Search();
  CHECK_THAT(robot.Limitation(), Contains("no " + device));
  CHECK_THAT(robot.store().Latest(topics::kStatus)->reason, Contains("has been searched"));
  CHECK(std::ranges::count(robot.store().Latest(topics::kVictims)->victims, VictimState::confirmed,
                           &Victim::state) == 1);
  CHECK(robot.world().contacts() == 0);
}

TEST_CASE("Without a thermal camera the robot maps, and does not claim to have searched") {
  RobotWithout robot("thermal_camera");
  robot.Search();
  CHECK_THAT(robot.Limitation(), Contains("looks for nobody"));
  CHECK_THAT(robot.store().Latest(topics::kMissionStatus)->end_reason,
             Contains("nobody was looked for"));
  CHECK(robot.MappedM2() > 0.9 * test::kPartedRoomM2);
}

TEST_CASE("Without a base or a laser, autonomy is refused with the reason") {
  const auto [device, words] =
      GENERATE(table<std::string, std::string>({{"base", "no base"}, {"front_laser", "no laser"}}));
  RobotWithout robot(device);
  robot.Search();
  CHECK_THAT(robot.Limitation(), Contains(words));
  const Sample<Answers> answers = robot.store().Latest(topics::kOperatorAnswers);
  CHECK(answers->recent.at(0).progress == Progress::error);
  CHECK(answers->recent.at(0).reason == "this robot has " + words);
}

TEST_CASE("A laser that is carried through a room maps it, with the hand-held example") {
  SteppedRobot robot(LoadConfiguration(test::SourceDir() / "etc/robots/handheld.yaml",
                                       {"devices={laser: {kind: sim_laser}}"}),
                     test::PartedRoom(), /*seed=*/1);
  robot.RunFor(3);
  for (const auto& [twist, duration_s] : std::vector<std::pair<Twist, double>>{
           {{0, 0.7}, 1.2}, {{0.5, 0}, 4.6}, {{0, -0.7}, 1.6}, {{0.5, 0}, 5}, {{0, -0.7}, 3}}) {
    for (const double end_s = robot.NowS() + duration_s; robot.NowS() < end_s; robot.RunFor(0.1)) {
      robot.world().Drive(twist);
    }
  }
  robot.RunFor(2);
  const Pose2 truth = Between(robot.world().arena().start, robot.world().At(robot.NowS()).pose);
  CHECK(Length(truth.position()) > 3);
  CHECK(Distance(InMap(*robot.store().Latest(topics::kPose)).position(), truth.position()) < 0.1);
}

TEST_CASE("A real base is refused among simulated sensors") {
  const Configuration configuration =
      LoadConfiguration({}, {"devices.base={kind: p2os, address: /no/such/port}"});
  CHECK_THROWS_WITH(SteppedRobot(configuration, test::PartedRoom(), 1), Contains("a real base"));
}

}  // namespace
}  // namespace kelpie
