#pragma once

// The ROS messages that a mapper needs, decoded without ROS. All functions throw DamagedData.

#include <string>
#include <vector>

#include "buffers/dump/io/byte_reader.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie::ros {

enum class Encoding { ros1, cdr };

struct Serialized {
  ByteView bytes;
  Encoding encoding;
};

struct Header {
  double stamp_s = 0;
  std::string frame;  // Without the slash that old bags put first.
};

struct Quaternion {
  double x = 0;
  double y = 0;
  double z = 0;
  double w = 1;
};

// Where the frame `child` lies in the header's frame.
struct Transform {
  Header header;
  std::string child;
  Vec3 translation;
  Quaternion rotation;
};

struct Scan {
  Header header;
  LaserScan scan;  // Without its stamp and mount.
};

struct Motion {
  Transform pose;
  Twist twist;
};

struct Imu {
  Header header;
  bool has_orientation = false;
  Quaternion orientation;
  Vec3 turn_radps;
  Vec3 acceleration_mps2;
};

Scan DecodeLaserScan(const Serialized& message);
Scan DecodeMultiEchoLaserScan(const Serialized& message);  // Takes the first echo of each beam.
Motion DecodeOdometry(const Serialized& message);
Imu DecodeImu(const Serialized& message);
std::vector<Transform> DecodeTfMessage(const Serialized& message);

}  // namespace kelpie::ros
