#include "sensors/logs/ros/messages.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace kelpie::ros {
namespace {

// The fields of one message. CDR aligns each number to its size; ROS 1 packs them.
class Fields {
 public:
  explicit Fields(const Serialized& message)
      : in_(message.bytes), cdr_(message.encoding == Encoding::cdr) {
    if (cdr_) {
      const ByteView kind = in_.Take(4);
      if (kind[0] != 0 || kind[1] > 1) throw DamagedData("it is not in plain CDR");
      big_endian_ = kind[1] == 0;
    }
    size_ = in_.left();
  }

  template <class Number>
  Number Any() {
    if (cdr_) in_.Take((in_.left() - size_) % sizeof(Number));
    auto bytes = in_.Read<std::array<std::uint8_t, sizeof(Number)>>();
    if (big_endian_) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }

  template <class Number = double>
  double Finite() {
    constexpr double kLimit = 1e7;
    const double number = Any<Number>();
    if (!(std::abs(number) < kLimit)) throw DamagedData("a number in it is out of range");
    return number;
  }

  void SkipDoubles(int count) {
    for (int i = 0; i < count; ++i) Any<double>();
  }

  std::string Frame() {
    std::string_view name = AsText(in_.Take(Any<std::uint32_t>()));
    name = name.substr(0, name.find('\0'));
    return std::string(name.starts_with('/') ? name.substr(1) : name);
  }

  Header ReadHeader() {
    if (!cdr_) Any<std::uint32_t>();  // The sequence number.
    const double seconds = Any<std::uint32_t>();
    return {seconds + 1e-9 * Any<std::uint32_t>(), Frame()};
  }

  Vec3 Vector() { return {Finite(), Finite(), Finite()}; }

  Transform ReadTransform() {
    return {ReadHeader(), Frame(), Vector(), {Finite(), Finite(), Finite(), Finite()}};
  }

 private:
  ByteReader in_;
  bool cdr_;
  bool big_endian_ = false;
  std::size_t size_ = 0;
};

Scan DecodeScan(const Serialized& message, float (*read_range)(Fields&)) {
  constexpr double kMaxSweepS = 1;
  constexpr float kFarthestM = 200;
  Fields in(message);
  Scan decoded{.header = in.ReadHeader()};
  LaserScan& scan = decoded.scan;
  scan.angle_min_rad = in.Finite<float>();
  in.Any<float>();  // angle_max, which often disagrees with the number of beams.
  scan.angle_increment_rad = in.Finite<float>();
  const double beam_s = in.Any<float>();
  const double period_s = in.Any<float>();
  const auto least_m = in.Any<float>();
  const auto most_m = in.Any<float>();
  scan.range_min_m = least_m > 0.001F && least_m < kFarthestM ? least_m : 0.001F;
  scan.range_max_m = most_m > 0 && most_m < kFarthestM ? most_m : kFarthestM;

  const auto beams = in.Any<std::uint32_t>();
  if (beams > kMaxBeams) throw DamagedData("it has over " + std::to_string(kMaxBeams) + " beams");
  scan.ranges_m.resize(beams);
  for (float& range_m : scan.ranges_m) {
    range_m = read_range(in);
    // Many drivers write range_max itself for no echo, and zero for a failed beam.
    if (range_m >= scan.range_max_m) range_m = std::numeric_limits<float>::infinity();
    if (range_m < scan.range_min_m) range_m = std::numeric_limits<float>::quiet_NaN();
  }
  // Some drivers fill in times that cannot be true.
  const double sweep_s = beam_s * (beams - 1.0);
  const double longest_s = period_s > 0 ? std::min(1.1 * period_s, kMaxSweepS) : kMaxSweepS;
  scan.sweep_s = sweep_s > 0 && sweep_s <= longest_s ? sweep_s : 0;
  return decoded;
}

}  // namespace

Scan DecodeLaserScan(const Serialized& message) {
  return DecodeScan(message, [](Fields& in) { return in.Any<float>(); });
}

Scan DecodeMultiEchoLaserScan(const Serialized& message) {
  return DecodeScan(message, [](Fields& in) {
    const auto echoes = in.Any<std::uint32_t>();
    const float first_m = echoes == 0 ? std::numeric_limits<float>::infinity() : in.Any<float>();
    for (std::uint32_t i = 1; i < echoes; ++i) in.Any<float>();
    return first_m;
  });
}

Motion DecodeOdometry(const Serialized& message) {
  Fields in(message);
  Motion motion{.pose = in.ReadTransform()};
  in.SkipDoubles(36);  // The pose's covariance.
  motion.twist = {in.Vector().x, in.Vector().z};
  return motion;
}

Imu DecodeImu(const Serialized& message) {
  Fields in(message);
  Imu imu{.header = in.ReadHeader()};
  imu.orientation = {in.Any<double>(), in.Any<double>(), in.Any<double>(), in.Any<double>()};
  const auto [x, y, z, w] = imu.orientation;
  imu.has_orientation = in.Any<double>() != -1 && std::abs(x * x + y * y + z * z + w * w - 1) < 0.1;
  in.SkipDoubles(8);  // The rest of that covariance, whose first value is -1 for "none".
  imu.turn_radps = in.Vector();
  in.SkipDoubles(9);  // The rates' covariance.
  imu.acceleration_mps2 = in.Vector();
  return imu;
}

std::vector<Transform> DecodeTfMessage(const Serialized& message) {
  Fields in(message);
  std::vector<Transform> transforms;
  for (auto left = in.Any<std::uint32_t>(); left > 0; --left) {
    transforms.push_back(in.ReadTransform());
  }
  return transforms;
}

}  // namespace kelpie::ros
