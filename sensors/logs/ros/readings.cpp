#include "sensors/logs/ros/readings.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "buffers/dump/io/compression.hpp"

namespace kelpie::ros {
namespace {

constexpr std::string_view kMultiEchoType = "sensor_msgs/MultiEchoLaserScan";

decltype(Reading::content) DecodeAs(const std::string& type, BagMessage message) {
  constexpr std::uint64_t kMaxMessageBytes = 16 << 20;
  // rosbag2 can compress each message. No CDR message begins as zstd's do.
  if (message.encoding == Encoding::cdr && AsText(message.bytes).starts_with(kZstdMagic)) {
    message.bytes = Decompress("zstd", message.bytes, kMaxMessageBytes);
  }
  const Serialized serialized{message.bytes, message.encoding};
  if (type == kMultiEchoType) return DecodeMultiEchoLaserScan(serialized);
  const std::optional<Role> role = RoleOf(type);
  if (role == Role::scan) return DecodeLaserScan(serialized);
  if (role == Role::odometry) return DecodeOdometry(serialized);
  if (role == Role::imu) return DecodeImu(serialized);
  return DecodeTfMessage(serialized);
}

}  // namespace

std::optional<Role> RoleOf(const std::string& type) {
  if (type == "sensor_msgs/LaserScan" || type == kMultiEchoType) return Role::scan;
  if (type == "nav_msgs/Odometry") return Role::odometry;
  if (type == "sensor_msgs/Imu") return Role::imu;
  if (type == "tf2_msgs/TFMessage" || type == "tf/tfMessage") return Role::transforms;
  return std::nullopt;
}

Readings::Readings(Bag& bag, const std::set<std::string>& topics)
    : bag_(bag), topics_(bag.Topics()) {
  for (const std::string& topic : topics) total_ += topics_[topic].messages;
  bag.Start(topics);
}

std::optional<Reading> Readings::Next() {
  while (std::optional<BagMessage> message = bag_.Next()) {
    ++read_;
    const std::string topic = message->topic;
    try {
      return Reading{message->received_s, DecodeAs(topics_[topic].type, std::move(*message))};
    } catch (const DamagedData& error) {
      if (skipped_++ == 0) first_fault_ = fmt::format("on {}: {}", topic, error.what());
    }
  }
  return std::nullopt;
}

double Readings::Progress() const {
  return static_cast<double>(read_) /
         static_cast<double>(std::max({total_, read_, std::uint64_t{1}}));
}

std::string Readings::Skipped() const {
  if (skipped_ == 0) return "";
  return fmt::format("{} messages could not be read, the first {}", skipped_, first_fault_);
}

}  // namespace kelpie::ros
