// A quick slice of `kelpie campaign`: every fault once, some in the rigid world, and some pairs.

#include <catch2/catch.hpp>

#include "servers/campaign/campaign_table.hpp"

namespace kelpie {
namespace {

const Fault& FaultCalled(const std::string& label) {
  const auto fault = std::ranges::find(AllFaults(), label, &Fault::Label);
  REQUIRE(fault != AllFaults().end());
  return *fault;
}

FaultyMission ShortMission(const Fault& fault) {
  return {.arena = "house", .fault = fault, .spell = {4, 12}, .cut_off_s = 15};
}

void CheckThatItHolds(const FaultyMission& mission,
                      const ConfigurationLoader& load = LoadImperfectRobot) {
  const FaultOutcome outcome = RunFaultyMission(mission, load);
  INFO(DescribeMission({mission, outcome}));
  CHECK(outcome.Breaches().empty());
}

TEST_CASE("No fault leads to contact or a runaway, and the status names each") {
  CheckThatItHolds(ShortMission(GENERATE(from_range(AllFaults().begin(), AllFaults().end()))));
}

TEST_CASE("In the rigid world the robot stops for a sensor that is lost or lies") {
  FaultyMission mission = ShortMission(FaultCalled(
      GENERATE("front_laser drop_out", "inclined_laser garbage", "base drop_out", "gyro garbage",
               "front_laser freeze", "base freeze", "drive stall", "mission stall")));
  mission.physics = "rigid";
  CheckThatItHolds(mission);
}

TEST_CASE("Two faults at once lead to no breach") {
  const auto [first, second, physics] = GENERATE(table<std::string, std::string, std::string>({
      {"gyro spin", "front_laser drop_out", "kinematic"},
      {"inclined_laser blind", "depth_camera drop_out", "kinematic"},
      {"thermal_camera freeze", "disk full", "kinematic"},
      {"base slip", "mapper stall", "rigid"},
      {"link wait", "head drop_out", "rigid"},
  }));
  FaultyMission mission = ShortMission(FaultCalled(first));
  mission.second = {FaultCalled(second), {6, 14}};
  mission.physics = physics;
  mission.cut_off_s = 25;
  CheckThatItHolds(mission);
}

TEST_CASE("A whole search with a fault ends in a true report") {
  const FaultyMission mission{.arena = "small_maze:1",
                              .minutes = 5,
                              .fault = FaultCalled("thermal_camera drop_out"),
                              .spell = {10, 35},
                              .physics = GENERATE("kinematic", "rigid")};
  const FaultOutcome outcome = RunFaultyMission(mission, LoadImperfectRobot);
  INFO(DescribeMission({mission, outcome}));
  CHECK(outcome.called_complete);  // Or nothing was claimed that could be false.
  CHECK(outcome.Breaches().empty());
}

TEST_CASE("A fault that puts the pose out loses no confirmed victim") {
  const FaultyMission mission = GENERATE(
      // Along a plain corridor.
      FaultyMission{"maze:57", 57, 3, FaultCalled("base slip"), {40.4, 61.4}},
      // While the robot rounds a corner.
      FaultyMission{"maze:161", 161, 3, FaultCalled("mapper throw"), {28.5, 49}});
  CheckThatItHolds(mission, [](const std::vector<std::string>& planted) {
    return LoadConfiguration({}, planted);
  });
}

TEST_CASE("The campaign notices when a guard is switched off") {
  using Catch::VectorContains;
  using namespace std::string_literals;
  const auto breaches = [](const Fault& fault, std::vector<std::string> settings) {
    return RunFaultyMission(ShortMission(fault),
                            [&](const std::vector<std::string>& planted) {
                              settings.insert(settings.end(), planted.begin(), planted.end());
                              return LoadImperfectRobot(settings);
                            })
        .Breaches();
  };
  CHECK_THAT(
      breaches(FaultCalled("front_laser blind"), {"behavior.analyzers.vanishing_walls.share=1"}),
      VectorContains("the status does not name the fault"s));
  CHECK_THAT(breaches({Fault::Source::link, "link", "continue", Fault::Duty::stop, "link"}, {}),
             VectorContains("runaway"s));
  CHECK_THAT(breaches(FaultCalled("inclined_laser drop_out"),
                      {"terrain.laser_life_s=1", "drive.gate.scan_life_s=1"}),
             VectorContains("runaway"s));
}

}  // namespace
}  // namespace kelpie
