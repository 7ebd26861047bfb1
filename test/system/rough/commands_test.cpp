#include <catch2/catch.hpp>

#include "test/support/locations.hpp"
#include "test/system/dumps/recorded_mission.hpp"

namespace kelpie::test {
namespace {

using Catch::Contains;

TEST_CASE("A trial's 3D files are exported again from its dump, and reach reads its map.bt") {
  const ScratchDir out;
  REQUIRE(RunKelpie({"trial", "rubble", "--out", out / "trial", "--set", "mission.minutes=0.6"})
              .status == 0);
  REQUIRE(RunKelpie({"export", out / "trial", "--out", out / "again"}).status == 0);
  for (const std::string name : {"map.bt", "map.ply"}) {
    CHECK((Contents(out / ("trial/" + name)) == Contents(out / ("again/" + name))));
  }

  const Outcome reached = RunKelpie({"reach", out / "trial/map.bt", "0", "0", "--out", out.path()});
  REQUIRE(reached.status == 0);
  const auto reach = nlohmann::json::parse(reached.out);
  CHECK(reach["reachable_m2"] > 5);
  CHECK(reach["reachable_m2"] < reach["ground_m2"]);
  CHECK_THAT(Contents(out / "reachable.yaml"), Contains("image: reachable.pgm"));

  const Outcome afar = RunKelpie({"reach", out / "trial/map.bt", "50", "0", "--out", out.path()});
  CHECK(afar.status == 2);
  CHECK_THAT(afar.err, Contains("has no ground within 1 m of 50 0"));
}

TEST_CASE("The robot with a gimbal has all the devices of the default robot too") {
  const Outcome listed = RunKelpie({"config", "--config", SourceDir() / "etc/robots/gimbal.yaml"});
  REQUIRE(listed.status == 0);
  CHECK((listed.out == RunKelpie({"config", "--set", "devices.gimbal.kind=sim_gimbal"}).out));
}

TEST_CASE("A sweep that is sent ends when it is done, or says that there is no gimbal") {
  const bool has_gimbal = GENERATE(true, false);
  const ScratchDir out;
  const ServingKelpie robot(
      {"robot", "--arena", "rubble", "--out", out.path(), "--set", "gimbal.sweep_s=0.5", "--set",
       has_gimbal ? "devices.gimbal.kind=sim_gimbal" : "devices.gimbal.kind=none"});
  if (has_gimbal) {  // A loaded machine may starve the gyro, which calls a sweep off.
    CHECK(Eventually([&] { return robot.Run({"send", "sweep"}).status == 0; }));
  } else {
    CHECK_THAT(robot.Run({"send", "sweep"}).err, Contains("needs a working gimbal"));
  }
}

}  // namespace
}  // namespace kelpie::test
