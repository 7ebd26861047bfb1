#pragma once

// Writes ROS messages and bags as the published formats describe them.

#include <filesystem>
#include <string>
#include <vector>

#include "schemas/geometry/pose.hpp"

namespace kelpie::test {

struct RosMessage {
  std::string topic;
  std::string type;  // As ROS 1 writes it.
  double received_s = 0;
  std::string ros1;
  std::string cdr;
};

// Builds a message in both encodings at once.
class RosMessageBuilder {
 public:
  RosMessageBuilder(std::string topic, std::string type, double received_s);

  template <class Number>
  RosMessageBuilder& Add(Number number, int times = 1) {
    for (int i = 0; i < times; ++i) AddAligned({reinterpret_cast<char*>(&number), sizeof number});
    return *this;
  }
  RosMessageBuilder& Text(const std::string& text);
  RosMessageBuilder& Header(double stamp_s, const std::string& frame);
  RosMessageBuilder& Vector(Vec3 vector);
  RosMessageBuilder& Rotation(double roll_rad, double yaw_rad);

  const RosMessage& message() const { return message_; }

 private:
  void AddAligned(std::string_view bytes);

  RosMessage message_;
};

// `compression` is "none", "bz2" or "lz4". Each chunk takes the next 20 messages.
std::string Ros1Bag(const std::vector<RosMessage>& messages, const std::string& compression,
                    bool closed = true);

void WriteSqliteBag(const std::filesystem::path& file, const std::vector<RosMessage>& messages);
void WriteMcapBag(const std::filesystem::path& file, const std::vector<RosMessage>& messages);

std::string Zstd(const std::string& bytes);

}  // namespace kelpie::test
