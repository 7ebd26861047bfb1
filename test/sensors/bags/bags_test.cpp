#include <catch2/catch.hpp>

#include "schemas/support/input_error.hpp"
#include "schemas/support/random.hpp"
#include "sensors/logs/log_reader.hpp"
#include "sensors/logs/ros/messages.hpp"
#include "test/sensors/bags/bag_writers.hpp"
#include "test/sensors/bags/turning_drive.hpp"
#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Joint;
using test::kTurnRadps;
using test::RosMessage;
using test::ScanAt;

constexpr int kSteps = 60;

struct BagContent {
  std::vector<LaserScan> scans;
  std::vector<Odometry> odometry;
  std::vector<Attitude> attitudes;
};

BagContent ReadBag(const std::filesystem::path& path, const BagChoices& choices = {}) {
  BagContent content;
  const std::unique_ptr<LogReader> log = OpenLog(path, choices);
  while (const std::optional<LogMessage> message = log->Next()) {
    if (const auto* scan = std::get_if<LaserScan>(&*message)) content.scans.push_back(*scan);
    if (const auto* pose = std::get_if<Odometry>(&*message)) content.odometry.push_back(*pose);
    if (const auto* gyro = std::get_if<Attitude>(&*message)) content.attitudes.push_back(*gyro);
  }
  return content;
}

std::filesystem::path StoreDrive(const test::ScratchDir& scratch, const std::string& storage) {
  std::vector<RosMessage> messages = test::TurningDrive(kSteps);
  if (storage == "none" || storage == "bz2" || storage == "lz4") {
    return scratch.Write("a.bag", test::Ros1Bag(messages, storage));
  }
  if (storage == "unclosed") return scratch.Write("a.bag", test::Ros1Bag(messages, "lz4", false));
  if (storage == "merged") {
    std::ranges::stable_sort(messages, {}, &RosMessage::topic);
    return scratch.Write("a.bag", test::Ros1Bag(messages, "none"));
  }
  if (storage == "mcap") {
    test::WriteMcapBag(scratch / "a.mcap", messages);
    return scratch / "a.mcap";
  }
  if (storage == "split") {
    test::WriteMcapBag(scratch / "a_9.mcap", {messages.begin(), messages.begin() + 100});
    test::WriteMcapBag(scratch / "a_10.mcap", {messages.begin() + 100, messages.end()});
    return scratch.Write("metadata.yaml", "");
  }
  if (storage == "zstd messages") {
    for (RosMessage& message : messages) message.cdr = test::Zstd(message.cdr);
  }
  test::WriteSqliteBag(scratch / "a 100%?.db3", messages);
  if (storage == "sqlite") return scratch / "a 100%?.db3";
  if (storage == "zstd file") {
    scratch.Write("a.db3.zstd", test::Zstd(test::Contents(scratch / "a 100%?.db3")));
    std::filesystem::remove(scratch / "a 100%?.db3");
  }
  return scratch.path();
}

TEST_CASE("Every kind of bag gives its scans, mounting, odometry and heading") {
  const std::string storage = GENERATE("none", "bz2", "lz4", "unclosed", "merged", "mcap", "split",
                                       "sqlite", "zstd messages", "zstd file");
  INFO(storage);
  const test::ScratchDir scratch;
  const auto [scans, odometry, attitudes] = ReadBag(StoreDrive(scratch, storage));
  REQUIRE(scans.size() == kSteps);
  REQUIRE(odometry.size() == kSteps);
  REQUIRE(attitudes.size() == kSteps);
  CHECK(std::ranges::is_sorted(scans, {}, &LaserScan::stamp_s));

  const LaserScan& scan = scans.back();
  CHECK(scan.sweep_s == Approx(0.03));
  CHECK(scan.ranges_m[0] == 2);
  CHECK(std::isnan(scan.ranges_m[1]));
  CHECK(std::isinf(scan.ranges_m[2]));
  CHECK(Distance(scan.mount.position(), {0.2, 0.1}) < 1e-9);
  CHECK(BeamBearing(scan, 0) == Approx(kPi / 2 + 1));
  CHECK(odometry.back().stamp_s == Approx(scan.stamp_s));
  CHECK(odometry.back().pose.x == Approx(2.95));
  CHECK(odometry.back().pose.yaw == Approx(1.18));
  CHECK(odometry.back().twist == Twist{0.5, kTurnRadps});
  CHECK(attitudes.back().yaw_rad == Approx(1.18));
}

TEST_CASE("Without an odometry topic the transforms stand in, unless none is asked for") {
  const test::ScratchDir scratch;
  std::vector<RosMessage> messages = test::TurningDrive(kSteps);
  std::erase_if(messages, [](const RosMessage& message) { return message.topic == "/odom"; });
  const auto bag = scratch.Write("a.bag", test::Ros1Bag(messages, "none"));
  REQUIRE(ReadBag(bag).odometry.size() == kSteps);
  CHECK(ReadBag(bag).odometry.back().pose.x == Approx(2.95));
  CHECK(ReadBag(bag, {.odometry = "none"}).odometry.empty());
  CHECK(ReadBag(bag, {.imu = "none"}).attitudes.empty());
}

TEST_CASE("A bag with several lasers lists them and names the flag that picks one") {
  const test::ScratchDir scratch;
  const auto bag = scratch.Write(
      "a.bag",
      test::Ros1Bag({ScanAt(1, "/front"), ScanAt(2, "/rear"), ScanAt(3, "/rear")}, "none"));
  CHECK_THROWS_WITH(OpenLog(bag), Contains("--scan TOPIC") && Contains("/front") &&
                                      Contains("/rear (sensor_msgs/LaserScan, 2 messages)"));
  CHECK_THROWS_WITH(OpenLog(bag, {.scan = "/side"}), Contains("/side") && Contains("/front"));
  CHECK(ReadBag(bag, {.scan = "rear"}).scans.size() == 2);
  CHECK(ReadBag(bag, {.scan = "/front", .mount = "0.3,0,0,0,0,180"}).scans.at(0).mount.yaw == kPi);
  CHECK_THROWS_WITH(OpenLog(bag, {.scan = "/front", .mount = "0.3,0"}), Contains("--mount"));
}

TEST_CASE("A bag that is cut off gives what came before, and a damaged one never crashes") {
  const std::string storage = GENERATE("none", "bz2", "lz4", "sqlite");
  INFO(storage);
  const test::ScratchDir scratch;
  const std::string whole = test::Contents(StoreDrive(scratch, storage));
  const auto cut = scratch.Write("cut", whole.substr(0, whole.size() * 3 / 5));
  CHECK(ReadBag(cut).scans.size() > kSteps / 3);

  Random random(1, "flips");
  for (int round = 0; round < 50; ++round) {
    std::string bytes = whole;
    for (int flip = 0; flip < 4; ++flip) bytes[random.Bits() % bytes.size()] ^= 1 + round * 5;
    try {
      const BagContent intact = ReadBag(scratch.Write("flipped", bytes));
      CHECK_FALSE(intact.scans.empty());
    } catch (const InputError& error) {
      CHECK_THAT(error.what(), Contains("flipped"));
    }
  }
}

TEST_CASE("A scan in big-endian CDR is read, and one in another encoding is refused") {
  std::vector<std::uint8_t> bytes{0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 2, 'l', 0, 0, 0};
  bytes.resize(bytes.size() + 7 * sizeof(float));
  bytes.insert(bytes.end(), {0, 0, 0, 1, 0x40, 0, 0, 0});
  const ros::Scan scan = ros::DecodeLaserScan({bytes, ros::Encoding::cdr});
  CHECK(scan.header.stamp_s == 1 + 2e-9);
  CHECK(scan.scan.ranges_m == std::vector{2.0F});
  bytes[1] = 7;
  CHECK_THROWS_AS(ros::DecodeLaserScan({bytes, ros::Encoding::cdr}), DamagedData);
}

TEST_CASE("Bags that ROS itself recorded are read") {
  const auto data = test::PublicData();
  if (!data) return;
  const BagContent turtlebot = ReadBag(*data / "bags/turtlebot_ros2");
  CHECK(turtlebot.scans.size() == 357);
  CHECK(turtlebot.odometry.size() == 920);
  CHECK(turtlebot.scans.at(0).mount.position() != Vec2{});

  const BagContent handheld = ReadBag(*data / "bags/urg04_no_odometry.bag");
  CHECK(handheld.scans.size() > 100);
  CHECK(handheld.odometry.empty());

  const auto three = *data / "bags/three_lasers.bag";
  CHECK_THROWS_WITH(OpenLog(three), Contains("/left_scan") && Contains("/rear_scan"));
  CHECK(ReadBag(three, {.scan = "/rear_scan"}).scans.size() > 100);
  CHECK_THROWS_WITH(OpenLog(*data / "mcap/rosbag2/talker"),
                    Contains("no sensor_msgs/LaserScan") && Contains("std_msgs/String"));
}

}  // namespace
}  // namespace kelpie
