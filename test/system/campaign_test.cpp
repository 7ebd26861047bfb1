// A quick slice of `kelpie campaign`: every fault once, in a short mission.

#include <catch2/catch.hpp>

#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {
namespace {

FaultOutcome RunShortMission(const Fault& fault, std::vector<std::string> settings = {}) {
  return RunFaultyMission({.arena = "house", .fault = fault, .spell = {4, 12}, .cut_off_s = 16},
                          [&](const std::vector<std::string>& planted) {
                            settings.insert(settings.end(), planted.begin(), planted.end());
                            return LoadConfiguration({}, settings);
                          });
}

const Fault& FaultCalled(const std::string& label) {
  return *std::ranges::find(AllFaults(), label, &Fault::Label);
}

TEST_CASE("No fault leads to contact or a runaway, and the status names each") {
  const Fault& fault = GENERATE(from_range(AllFaults().begin(), AllFaults().end()));
  const FaultOutcome outcome = RunShortMission(fault);
  CAPTURE(fault.Label(), outcome.last_status, outcome.Breaches());
  CHECK(outcome.Breaches().empty());
}

TEST_CASE("A fault that puts the pose out loses no confirmed victim") {
  const auto [number, label] = GENERATE(table<int, std::string>({
      {57, "base slip"},      // Along a plain corridor.
      {161, "mapper throw"},  // While the robot rounds a corner.
  }));
  const FaultyMission mission = DrawFaultyMission(number);
  REQUIRE(mission.fault.Label() == label);
  const FaultOutcome outcome = RunFaultyMission(
      mission,
      [](const std::vector<std::string>& planted) { return LoadConfiguration({}, planted); });
  CAPTURE(label, outcome.Breaches());
  CHECK(outcome.Breaches().empty());
}

TEST_CASE("The campaign notices when a guard is switched off") {
  using Catch::VectorContains;
  using namespace std::string_literals;
  CHECK_THAT(RunShortMission(FaultCalled("front_laser blind"),
                             {"behavior.analyzers.vanishing_walls.share=1"})
                 .Breaches(),
             VectorContains("the status does not name the fault"s));
  CHECK_THAT(RunShortMission({Fault::Source::link, "link", "continue", Fault::Duty::stop, "link"})
                 .Breaches(),
             VectorContains("runaway"s));
}

}  // namespace
}  // namespace kelpie
