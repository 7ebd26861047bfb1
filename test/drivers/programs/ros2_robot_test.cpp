// The unchanged programs against a peer process, over DDS on loopback with multicast off.

#ifdef KELPIE_HAS_ROS2

#include <csignal>
#include <fstream>

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <net/if.h>
#include <nlohmann/json.hpp>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "schemas/messages/hierarchy.hpp"
#include "test/drivers/rig/expect_crash.hpp"
#include "test/drivers/rig/room.hpp"
#include "test/drivers/rig/running_robot.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Eventually;

bool EnterOwnNetwork() {
  if (unshare(CLONE_NEWNET) == 0) return true;
  const std::string user = fmt::format("{0} {0} 1", geteuid());
  const std::string group = fmt::format("{0} {0} 1", getegid());
  if (unshare(CLONE_NEWUSER | CLONE_NEWNET) != 0) return false;
  std::ofstream("/proc/self/setgroups") << "deny";
  std::ofstream("/proc/self/uid_map") << user;
  std::ofstream("/proc/self/gid_map") << group;
  return true;
}

// CycloneDDS listens on every interface, so where we may, we and our children get a network of our
// own. Elsewhere the domain keeps us apart from other tests, and from ROS's usual domains.
int PrivateDomain() {
  if (EnterOwnNetwork()) {
    ifreq loopback{.ifr_ifrn = {"lo"}};
    loopback.ifr_flags = IFF_UP;
    const int control = socket(AF_INET, SOCK_DGRAM, 0);
    REQUIRE(ioctl(control, SIOCSIFFLAGS, &loopback) == 0);
    close(control);
  }
  return 102 + getpid() % 130;
}

class RosPeer {
 public:
  explicit RosPeer(const std::string& command_type)
      : process({test::ProgramPath().replace_filename("test/ros2_peer"), std::to_string(domain),
                 command_type}) {
    REQUIRE(Eventually([&] { return process.Out().find('\n') != std::string::npos; }));
  }

  std::string Yaml(const std::string& more = "") const {
    return fmt::format(
        "devices:\n  ros2: {{kind: ros2, interface: lo, multicast: false, domain: {}, {}}}\n",
        domain, more);
  }

  double operator[](const char* key) const {
    std::string lines = process.Out();
    lines.resize(lines.rfind('\n'));
    return nlohmann::json::parse(lines.substr(lines.rfind('\n') + 1)).at(key).get<double>();
  }

  const int domain = PrivateDomain();
  test::Process process;
};

TEST_CASE(
    "Over DDS the robot explores a room, while its laser goes and comes and its clock steps") {
  const RosPeer peer("twist_stamped");
  test::RunningRobot robot(peer.Yaml("imu: /imu/data"));
  REQUIRE(Eventually([&] { return robot.MappedM2() > 3; }));
  CHECK(robot.MappedM2() < 0.75 * test::kPartedRoomM2);
  CHECK(Eventually([&] { return robot.Latest(topics::kScan).mount.x == Approx(0.15); }));
  REQUIRE(test::Process(robot.Client({"send", "autonomy", "on"})).Wait().status == 0);

  REQUIRE(Eventually([&] { return peer["x"] > 1.3; }, 60));
  peer.process.Signal(SIGUSR1);
  CHECK(Eventually([&] { return robot.Says("nobody publishes /scan") && peer["speed_mps"] == 0; }));
  peer.process.Signal(SIGUSR1);
  CHECK(Eventually([&] { return robot.Report("ros2/laser").up && peer["speed_mps"] > 0; }));
  peer.process.Signal(SIGUSR2);

  REQUIRE(Eventually([&] { return robot.Latest(topics::kMissionStatus).phase == Phase::finished; },
                     300));
  CHECK_THAT(robot.Latest(topics::kMissionStatus).reason,
             Contains("home; everything within reach"));
  CHECK(peer["contacts"] == 0);
  CHECK(Eventually([&] { return peer["free_m2"] > 0.9 * test::kPartedRoomM2; }));
  CHECK(peer["free_m2"] < 1.05 * test::kPartedRoomM2);
  CHECK(Eventually([&] { return peer["tf_error_m"] < 0.15; }));
  robot.process().Signal(SIGINT);
  CHECK(robot.process().Wait().status == 0);
}

TEST_CASE("A base that takes Twist is driven, and gets zero when the program ends or crashes") {
  test::ExpectCrash();
  const RosPeer peer("twist");
  test::RunningRobot robot(peer.Yaml());
  const test::Process stick(robot.Client({"send", "drive", "0", "0.3"}));
  REQUIRE(Eventually([&] { return peer["speed_mps"] > 0.05; }));
  robot.process().Signal(GENERATE(SIGTERM, SIGSEGV));
  robot.process().Wait();
  CHECK(Eventually([&] { return peer["commanded_mps"] == 0; }));
}

TEST_CASE(
    "check and probe name the topic, frame, domain or interface to correct, and send no command") {
  const RosPeer peer("twist");
  const test::ScratchDir folder;
  const auto check = [&](const std::string& yaml, const char* wait_s) {
    return test::RunKelpie(
        {"check", "--config", folder.Write("robot.yaml", yaml), "--wait", wait_s});
  };
  const test::Outcome sound = check(peer.Yaml("imu: /imu/data"), "60");
  CHECK(sound.status == 0);
  CHECK_THAT(sound.out,
             Contains("LaserScan on /scan in the frame 'laser'") && Contains("x 0.15 m"));

  CHECK_THAT(
      check(peer.Yaml("scan: /base_scan, imu: /odom, cmd_vel: /drive"), "5").out,
      Contains("nobody publishes /base_scan: try /scan") &&
          Contains("/odom carries nav_msgs/msg/Odometry, not sensor_msgs/msg/Imu: try /imu/data") &&
          Contains("nobody subscribes to /drive: try /cmd_vel"));
  CHECK_THAT(check(peer.Yaml("base_frame: body"), "5").out,
             Contains("no static transform leads from 'body' to 'laser'"));
  CHECK_THAT(check("devices: {ros2: {kind: ros2, interface: absent0}}", "0.5").out,
             Contains("'absent0' is not up"));

  const std::string domain = fmt::format("domain={}", peer.domain);
  const test::Outcome scan =
      test::RunKelpie({"probe", "ros2", "/scan", "--set", domain, "--wait", "60"});
  CHECK(nlohmann::json::parse(scan.out)["ranges"].size() == 682);
  CHECK(peer["commands"] == 0);
  peer.process.Signal(SIGKILL);
  CHECK_THAT(test::RunKelpie({"probe", "ros2", "/scan", "--set", domain, "--wait", "3"}).err,
             Contains("no ROS 2 node is found"));
}

}  // namespace
}  // namespace kelpie

#endif
