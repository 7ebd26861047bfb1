#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>

#include "sensors/logs/ros/messages.hpp"

namespace kelpie::mcap {
class Reader;
}

namespace kelpie::ros {

struct BagTopic {
  std::string type;  // As ROS 1 writes it: "sensor_msgs/LaserScan".
  std::uint64_t messages = 0;
};

using BagTopics = std::map<std::string, BagTopic>;

struct BagMessage {
  std::string topic;
  double received_s = 0;
  Bytes bytes;
  Encoding encoding = Encoding::cdr;
};

// A ROS recording in any storage. Where it is cut off or damaged, it warns and gives the rest.
class Bag {
 public:
  virtual ~Bag() = default;

  // Those that have messages.
  virtual BagTopics Topics() = 0;

  // Goes back to the start, from where Next() gives these topics in the order of receipt.
  virtual void Start(const std::set<std::string>& topics) = 0;
  virtual std::optional<BagMessage> Next() = 0;
};

// Opens a ROS 1 bag, a ROS 2 bag's folder or its metadata.yaml, or one of its files. Null where the
// path is none of these. Throws InputError, as do all below.
std::unique_ptr<Bag> OpenBag(const std::filesystem::path& path);

std::unique_ptr<Bag> OpenRos1Bag(const std::filesystem::path& path);
std::unique_ptr<Bag> OpenSqliteBag(const std::filesystem::path& path);
std::unique_ptr<Bag> OpenMcapBag(std::unique_ptr<mcap::Reader> reader);

// Counts messages of a topic, whose type may be spelled as in ROS 1 or in ROS 2.
void AddTopic(BagTopics& topics, const std::string& name, std::string type, std::uint64_t messages);

}  // namespace kelpie::ros
