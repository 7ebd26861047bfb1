// The unchanged programs, with their real drivers, against models behind pseudo-terminals.

#include <csignal>

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include "schemas/messages/hierarchy.hpp"
#include "schemas/messages/terrain.hpp"
#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/line/port.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_inclined_laser.hpp"
#include "servers/hardware/verdict.hpp"
#include "servers/robot/configuration.hpp"
#include "test/drivers/rig/expect_crash.hpp"
#include "test/drivers/rig/pseudo_terminal.hpp"
#include "test/drivers/rig/room.hpp"
#include "test/drivers/rig/running_robot.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::DeviceRack;
using test::Eventually;
using test::RunKelpie;
using test::RunningRobot;

// The simulator, speaking SCIP, MT and P2OS.
class SerialSimulator {
 public:
  explicit SerialSimulator(Arena arena = test::PartedRoom())
      : world(std::make_shared<World>(std::move(arena), Body{}, /*seed=*/1)) {
    laser.source = [this](double now_s) { return sim_laser_.Poll(now_s); };
    gyro.source = [this](double now_s) { return sim_gyro_.Poll(now_s); };
    base.source = [this](double now_s) {
      sim_base_.Apply({.twist = base.Motion()});
      return sim_base_.Poll(now_s);
    };
    base.watchdog_s = 0.5;
    laser.baud = 19200;
    laser.speaks_scip_1 = true;
    laser.clock_ahead_s = 16777.216 - 15;  // It wraps on the way.
    yaml = fmt::format(
        "drive: {{gate: {{reaction_s: 0.3}}}}\n"
        "devices:\n"
        "  base: {{kind: p2os, address: {}}}\n"
        "  laser: {{kind: hokuyo, address: {}, mount: {{x_m: 0.15, z_m: 0.4}}}}\n"
        "  gyro: {{kind: xsens, address: {}}}\n",
        rack.Plug(base, "base"), rack.Plug(laser, "laser"), rack.Plug(gyro, "gyro"));
  }

  // A second Hokuyo, 0.55 m up and 50° down. `mount` is what the configuration says of it.
  void AddInclinedLaser(std::string_view mount) {
    inclined_laser.source = [this](double now_s) { return sim_inclined_laser_.Poll(now_s); };
    yaml += fmt::format("  inclined: {{kind: inclined_hokuyo, address: {}, mount: {{{}}}}}\n",
                        rack.Plug(inclined_laser, "inclined"), mount);
  }

  Truth Now() {
    return rack.With([&] { return world->At(rack.NowS()); });
  }
  bool Stands() { return Now().twist == Twist{}; }

  const std::shared_ptr<World> world;
  test::HokuyoModel laser;
  test::HokuyoModel inclined_laser;
  test::XsensModel gyro;
  test::PioneerModel base;
  std::string yaml;

 private:
  // A URG's steps 44 to 725 lie half a step left of centre.
  SimLaser sim_laser_{
      world, {.mount = {.x = 0.15, .z = 0.4, .yaw = kPi / 1024}, .fov_deg = 681 * 360.0 / 1024}};
  SimInclinedLaser sim_inclined_laser_{world, {}};
  SimGyro sim_gyro_{world, {}};
  SimBase sim_base_{world, {}};

 public:
  DeviceRack rack;  // Last, so that its thread ends first.
};

TEST_CASE(
    "Over pseudo-terminals the robot explores a room, while each cable is pulled and restored") {
  SerialSimulator simulator;
  RunningRobot robot(simulator.yaml);
  REQUIRE(Eventually([&] { return robot.MappedM2() > 3; }));
  CHECK(robot.MappedM2() < 0.75 * test::kPartedRoomM2);
  REQUIRE(test::Process(robot.Client({"send", "autonomy", "on"})).Wait().status == 0);

  for (const auto& [name, model] : std::vector<std::pair<std::string, test::Model*>>{
           {"laser", &simulator.laser}, {"base", &simulator.base}, {"gyro", &simulator.gyro}}) {
    INFO(name << "; " << robot.process().Err());
    const double travel_m = simulator.Now().travel_m;
    REQUIRE(Eventually([&] { return simulator.Now().travel_m > travel_m + 0.3; }, 60));
    simulator.rack.Unplug(name);
    const std::string complaint = "/" + name + " does not exist";
    CHECK(Eventually([&] { return robot.Says(complaint) && simulator.Stands(); }));
    simulator.rack.Plug(*model, name);
    CHECK(Eventually(
        [&, &name = name] { return robot.Report(name).up && robot.Report(name).outages > 0; }));
  }

  REQUIRE(Eventually([&] { return robot.Latest(topics::kMissionStatus).phase == Phase::finished; },
                     300));
  CHECK_THAT(robot.Latest(topics::kMissionStatus).reason,
             Contains("home; everything within reach"));
  CHECK(Eventually([&] { return robot.MappedM2() > 0.9 * test::kPartedRoomM2; }));
  CHECK(robot.MappedM2() < 1.05 * test::kPartedRoomM2);
  CHECK(simulator.world->contacts() == 0);
  CHECK(Eventually([&] {
    const Pose2 truth = Between(simulator.world->arena().start, simulator.Now().pose);
    return Distance(InMap(robot.Latest(topics::kPose)).position(), truth.position()) < 0.15;
  }));
  robot.process().Signal(SIGINT);
  CHECK(robot.process().Wait().status == 0);
  CHECK(std::filesystem::exists(robot.out() / "map.pgm"));
}

TEST_CASE("An inclined Hokuyo maps a pit that the front laser cannot see") {
  Arena arena = test::PartedRoom();
  arena.start = {1, 1, 0};
  arena.terrain = Terrain({{TerrainPiece::Kind::block, {2.25, 1, 0}, 1, 1, /*height_m=*/-0.3}});
  SerialSimulator simulator(std::move(arena));
  simulator.AddInclinedLaser("x_m: 0.2, z_m: 0.55, pitch_deg: 50");
  RunningRobot robot(simulator.yaml);
  const auto lowest_cm = [&] {
    std::vector<std::int16_t> heights_cm = robot.Latest(topics::kTerrain).heights_cm;
    std::erase(heights_cm, kUnknownHeight);
    return heights_cm.empty() ? 0 : std::ranges::min(heights_cm);
  };
  REQUIRE(Eventually([&] { return !robot.Latest(topics::kFooting).marks.empty(); }));
  CHECK(lowest_cm() == Approx(0).margin(4));
  {
    const test::Process stick(robot.Client({"send", "drive", "0.2", "0"}));
    REQUIRE(Eventually([&] { return lowest_cm() < -20; }));
  }
  CHECK(lowest_cm() == Approx(-30).margin(6));
  CHECK(robot.Latest(topics::kFooting).fault.empty());

  simulator.rack.Unplug("inclined");
  CHECK(Eventually([&] {
    return robot.Latest(topics::kFooting).fault == "the inclined laser gives no usable scan";
  }));
}

TEST_CASE("check holds an inclined Hokuyo's mount against the floor") {
  const auto [mount, words] = GENERATE(table<std::string, std::string>(
      {{"x_m: 0.2, z_m: 0.55, pitch_deg: 50", ""},
       {"x_m: 0.2, z_m: 0.55, pitch_deg: 40", "correct the mount's"},
       {"x_m: 0.2", "must look down"}}));
  SerialSimulator simulator;
  simulator.AddInclinedLaser(mount);
  Workbench bench(
      LoadConfigurationOver(simulator.yaml, "the test", /*file=*/{}, /*assignments=*/{}).devices,
      /*world=*/nullptr);
  const DeviceObservation& laser = bench.observations().back();
  bench.RunUntil([&](double now_s) { return laser.count >= 2 || now_s > 60; });
  std::vector<std::string> advice = Judge(laser, Body{}).advice;
  std::erase_if(advice, [](const std::string& line) { return !Contains("`z_m`").match(line); });
  REQUIRE(advice.size() == (words.empty() ? 0 : 1));
  if (!words.empty()) CHECK_THAT(advice[0], Contains(words));
}

TEST_CASE("check fails a device whose readings are held back, and says why") {
  const test::Outcome outcome =
      RunKelpie({"check", "--wait", "0.3", "--set",
                 "devices={gyro: {kind: sim_gyro, fault: {kind: garbage}}}"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, Contains("gyro: FAILED") && Contains("its readings make no sense"));
}

TEST_CASE("The base gets zero however the program ends, and after SIGKILL its watchdog stops it") {
  test::ExpectCrash();
  const int signal = GENERATE(SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGABRT, SIGSEGV, SIGKILL);
  INFO("signal " << signal);
  test::PioneerModel base;
  DeviceRack rack;
  RunningRobot robot(
      fmt::format("devices: {{base: {{kind: p2os, address: {}}}}}", rack.Plug(base, "base")));
  const test::Process stick(robot.Client({"send", "drive", "0.1", "0"}));
  REQUIRE(Eventually([&] { return rack.With([&] { return base.Motion().speed_mps > 0; }); }));

  robot.process().Signal(signal);
  const int status = robot.process().Wait().status;
  CHECK(status == (signal == SIGINT || signal == SIGTERM || signal == SIGHUP ? 0 : 128 + signal));
  CHECK(Eventually([&] {
    return rack.With([&] { return signal == SIGKILL ? base.is_starved : base.ordered == Twist{}; });
  }));
}

TEST_CASE("probe prints a Hokuyo's scan, over a serial line and over TCP") {
  test::HokuyoModel laser;
  laser.source = [ticker = Ticker(10)](double now_s) mutable -> std::optional<LaserScan> {
    if (!ticker.Due(now_s)) return std::nullopt;
    LaserScan scan{.stamp_s = now_s, .ranges_m = std::vector<float>(682, 1.234F)};
    scan.ranges_m[1] = NAN;
    scan.ranges_m[2] = INFINITY;
    return scan;
  };
  DeviceRack rack;
  const std::string form = GENERATE("path", "", "tcp://");
  const test::Outcome outcome = RunKelpie(
      {"probe", "hokuyo", form == "path" ? rack.Plug(laser, "laser") : form + rack.Listen(laser),
       "--wait", "60"});
  REQUIRE(outcome.status == 0);
  const auto json = nlohmann::json::parse(outcome.out);
  CHECK(json["angle_min"].get<double>() == Approx((44 - 384) * 2 * kPi / 1024));
  CHECK(json["angle_increment"].get<double>() == Approx(2 * kPi / 1024));
  CHECK(json["ranges"].size() == 682);
  CHECK_THAT(outcome.out, Contains("[1.234,null,null,1.234,") && Contains("URG-04LX"));
  CHECK(Eventually([&] { return rack.With([&] { return laser.stream.empty(); }); }));
}

TEST_CASE("probe reads every other device on a line, and leaves the motors off") {
  test::RplidarModel lidar;
  lidar.baud = 256000;
  lidar.model = 0x61;
  test::XsensModel gyro;
  test::PioneerModel base;
  test::Mhz19Model co2;
  DeviceRack rack;
  const auto probe = [&](const std::string& kind, test::Model& model) {
    const test::Outcome outcome =
        RunKelpie({"probe", kind, rack.Plug(model, kind), "--wait", "60"});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return nlohmann::json::parse(outcome.out);
  };
  CHECK(probe("rplidar", lidar)["ranges"][90] == 1.09);
  CHECK(probe("xsens", gyro)["roll_rad"].get<double>() == Approx(0.1));
  CHECK(probe("mhz19", co2)["ppm"] == 800);
  CHECK_THAT(probe("p2os", base)["device"].get<std::string>(), Contains("Pioneer p3at 'Robbie'"));
  CHECK(rack.With([&] { return std::ranges::count(base.orders, 4); }) == 0);
}

TEST_CASE("probe names the cause of a failure") {
  const test::ScratchDir folder;
  const std::string file = folder.Write("file", "text");
  using Words = std::vector<std::string>;
  for (auto [words, status, cause] : std::vector<std::tuple<Words, int, std::string>>{
           {{"sonar", file}, 2, "hokuyo, rplidar"},
           {{"xsens", "ttyUSB0"}, 2, "must be a path"},
           {{"hokuyo", "127.0.0.1:99999"}, 2, "from 1 to 65535"},
           {{"hokuyo", file, "--set", "bauds=1"}, 2, "did you mean 'baud'"},
           {{"tpa81", file, "--set", "chips=[0x10]"}, 2, "0x68 to 0x6F"},
           {{"hokuyo", folder / "absent"}, 1, "does not exist"},
           {{"hokuyo", file}, 1, "is no serial port"},
           {{"tpa81", file}, 1, "is no I2C bus"}}) {
    words.insert(words.begin(), {"probe", "--wait", "0.3"});
    const test::Outcome outcome = RunKelpie(words);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Contains(cause));
    CHECK(outcome.out.empty());
  }
  CHECK(RunKelpie({"probe", "hokuyo", file, "--wait", "nan"}).status == 2);
  CHECK(RunKelpie({"check", "--wait", "-1"}).status == 2);
}

TEST_CASE("A port that is in use, or that we may not open, is named with its remedy") {
  test::Mhz19Model model;
  DeviceRack rack;
  const std::string path = std::filesystem::canonical(rack.Plug(model, "port"));
  {
    const auto first = OpenSerialPort(path, 1);
    CHECK_THROWS_WITH(OpenSerialPort(path, 1), Contains("is in use"));
  }
  std::filesystem::permissions(path, std::filesystem::perms::group_write);
  constexpr uid_t kNobody = 65534;
  const bool is_root = geteuid() == 0;  // Who may open anything.
  if (is_root) REQUIRE(seteuid(kNobody) == 0);
  CHECK_THROWS_WITH(OpenSerialPort(path, 1),
                    Contains("no permission") && (Contains("adduser") || Contains("udev")));
  if (is_root) REQUIRE(seteuid(0) == 0);
}

TEST_CASE("check tells what it found and what to do, and does not move the robot") {
  SerialSimulator simulator;
  const test::ScratchDir folder;
  std::vector<std::string> words{"check", "--config", folder.Write("robot.yaml", simulator.yaml)};
  const bool is_faulty = GENERATE(false, true);
  if (is_faulty) {
    words.insert(
        words.end(),
        {"--set", "devices.gyro.baud=57600", "--set", "devices.gyro.mount.roll_deg=180", "--set",
         "robot.width_m=2.2", "--set",
         fmt::format("devices.co2={{kind: mhz19, address: {}/absent}}", folder.path().string())});
  }
  const test::Outcome outcome = RunKelpie(words);
  CHECK(outcome.status == (is_faulty ? 1 : 0));
  CHECK_THAT(outcome.out, Contains("Hokuyo URG-04LX") && Contains("`scan` at") &&
                              Contains("682 beams") && Contains("at 9600 baud") &&
                              Contains("has no thermal camera"));
  for (const char* advice : {"co2: FAILED", "absent does not exist", "set `baud: 115200`",
                             "correct this sensor's mount", "set `blind_deg: ["}) {
    INFO(advice << " in " << outcome.out);
    CHECK((outcome.out.find(advice) != std::string::npos) == is_faulty);
  }
  CHECK(simulator.rack.With([&] { return std::ranges::count(simulator.base.orders, 4); }) == 0);
  CHECK(simulator.Now().travel_m == 0);
}

TEST_CASE("Each example loads, and those with ports ask for their addresses") {
  const std::filesystem::path examples = test::SourceDir() / "etc/robots";
  CHECK(RunKelpie({"config", "--config", examples / "ros2.yaml"}).status == 0);
  for (const char* example : {"pioneer.yaml", "handheld.yaml"}) {
    const test::Outcome outcome =
        RunKelpie({"check", "--config", examples / example, "--wait", "0.3"});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.out, Contains("FILL-IN-THE-LASER does not exist") && !Contains(": ok"));
  }
}

}  // namespace
}  // namespace kelpie
