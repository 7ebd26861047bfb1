// Whole robots whose inclined laser or gyro lies for a while, or whose devices are askew.

#include <catch2/catch.hpp>

#include "schemas/messages/health.hpp"
#include "test/support/locations.hpp"
#include "test/system/rough/rough_run.hpp"

namespace kelpie::test {
namespace {

void PlantFault(Assignments& settings, const std::string& device, const std::string& kind) {
  for (const std::string& setting :
       {"kind=" + kind, std::string("at_s=4"), std::string("for_s=6")}) {
    settings.push_back(std::string("devices.").append(device).append(".fault.").append(setting));
  }
}

std::string ReasonOf(RoughRun& robot) { return robot.store().Latest(topics::kStatus)->reason; }

TEST_CASE("An inclined laser that lies is named, stops autonomy, and leaves no false ground") {
  Assignments settings = GENERATE(Assignments{}, Assignments{kNoDepthCamera});
  PlantFault(settings, "inclined_laser", GENERATE("blind", "stretch", "smear"));
  CAPTURE(settings);
  RoughRun robot(Hall(6, 2.4, {}), settings);
  robot.Complete(Order::go_to, {5, 1.2}, 4);
  robot.RunFor(0.4);
  CHECK(robot.store().Latest(topics::kBaseCommand)->twist == Twist{});
  robot.RunFor(5);
  CHECK(robot.truth().twist == Twist{});
  CHECK_THAT(ReasonOf(robot), Catch::Contains("terrain: the inclined laser"));
  robot.RunFor(12);
  CHECK(Distance(robot.truth().pose.position(), {5, 1.2}) < 0.4);
  CHECK(std::ranges::count(robot.store().Latest(topics::kTerrain)->kinds, GroundKind::step) == 0);
}

TEST_CASE("A gyro that spins while the laser is out is named, and turns nothing") {
  Assignments settings;
  PlantFault(settings, "gyro", "spin");
  PlantFault(settings, "front_laser", "drop_out");
  RoughRun robot(Hall(6, 2.4, {}), settings);
  robot.Complete(Order::go_to, {5, 1.2}, 9);
  CHECK_THAT(ReasonOf(robot), Catch::Contains("the gyro contradicts the tracks"));
  CHECK(robot.store().Latest(topics::kPose)->yaw == Approx(robot.truth().pose.yaw).margin(0.03));
  robot.RunFor(12);
  CHECK(robot.PhantomCells() == 0);
}

TEST_CASE("Devices that are late and askew map a flat floor as flat, and raise no alarm") {
  const std::uint64_t seed = GENERATE(1, 2, 3);
  SteppedRobot robot(LoadConfiguration(SourceDir() / "etc/robots/imperfect.yaml", {}),
                     Hall(7, 4, {}), seed);
  robot.Send(Order::autonomy_on);
  for (int second = 0; second < 30; ++second) {
    robot.RunFor(1);
    CHECK(robot.store().Latest(topics::kElevation)->height_m == Approx(0).margin(0.02));
    for (const ModuleHealth& module : robot.store().Latest(topics::kHealth)->modules) {
      if (module.name != "drive") CHECK(module.fault.empty());
    }
  }
  const Sample<TerrainMap> terrain = robot.store().Latest(topics::kTerrain);
  CHECK(std::ranges::count_if(terrain->kinds, IsInaccessible) == 0);
}

TEST_CASE("A stop ends a sweep of the gimbal, and refuses the next") {
  RoughRun robot(Hall(5, 3, {}), {"devices.gimbal.kind=sim_gimbal"});
  robot.RunFor(1);
  robot.store().Write(topics::kSweepCommand, {.serial = 1});
  robot.RunFor(1.5);
  robot.Send(Order::stop);
  robot.RunFor(0.1);
  const double pitch_rad = robot.truth().gimbal_pitch_rad;
  REQUIRE(pitch_rad > 0.2);
  robot.store().Write(topics::kSweepCommand, {.serial = 2});
  robot.RunFor(2);
  CHECK(robot.truth().gimbal_pitch_rad == Approx(pitch_rad).margin(0.005));
  CHECK(robot.store().Latest(topics::kSweepStatus)->echo.progress() == Progress::error);
  robot.Send(Order::release);
  robot.RunFor(2);
  CHECK(robot.truth().gimbal_pitch_rad == Approx(0).margin(0.02));
}

}  // namespace
}  // namespace kelpie::test
