#include "sensors/drivers/xsens/mt_codec.hpp"

#include <bit>
#include <vector>

#include <Eigen/Geometry>

#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie::mt {
namespace {

constexpr std::string_view kPreamble = "\xFA\xFF";
constexpr std::uint8_t kLongLength = 0xFF;
constexpr std::size_t kMostData = 2048;

enum class Format { float32, fixed_12_20, fixed_16_32, float64 };

// The bits of Layout.
constexpr std::uint16_t kTemperature = 0x1;
constexpr std::uint16_t kCalibrated = 0x2;
constexpr std::uint16_t kOrientation = 0x4;
constexpr std::uint16_t kAuxiliary = 0x8;
constexpr std::uint16_t kPosition = 0x10;
constexpr std::uint16_t kVelocity = 0x20;
constexpr std::uint16_t kStatus = 0x800;
constexpr std::uint32_t kCounter = 0x1;
constexpr std::uint32_t kUtc = 0x2;
constexpr std::uint32_t kEuler = 0x4;
constexpr std::uint32_t kMatrix = 0x8;
constexpr std::uint32_t kNoAcceleration = 0x10;
constexpr std::uint32_t kNoTurnRate = 0x20;
constexpr std::uint32_t kNoMagneticField = 0x40;
constexpr std::uint32_t kNumberFormat = 0x300;
constexpr std::uint32_t kNoFirstInput = 0x400;
constexpr std::uint32_t kNoSecondInput = 0x800;
constexpr std::uint32_t kNorthEastDown = 0x80000000;

// The kinds of item in MTData2. An item's lowest four bits give its frame and number format.
constexpr int kCounterItem = 0x1020;
constexpr int kTicksItem = 0x1060;
constexpr int kAccelerationItem = 0x4020;
constexpr int kTurnRateItem = 0x8020;
constexpr int kStatusByteItem = 0xE010;
constexpr int kStatusWordItem = 0xE020;

constexpr double kLargestReal = 1e4;  // Far beyond any angle, rate or acceleration.

// Empty where one of them is no number, or cannot be true.
std::vector<double> Reals(std::string_view bytes, Format format) {
  const std::size_t size = format == Format::float64 ? 8 : format == Format::fixed_16_32 ? 6 : 4;
  std::vector<double> values;
  for (std::size_t at = 0; at + size <= bytes.size(); at += size) {
    const auto word = BigEndian<std::uint32_t>(bytes, at);
    switch (format) {
      case Format::float32:
        values.push_back(std::bit_cast<float>(word));
        break;
      case Format::fixed_12_20:
        values.push_back(std::ldexp(static_cast<std::int32_t>(word), -20));
        break;
      case Format::fixed_16_32:  // The fraction comes first.
        values.push_back(std::ldexp(word, -32) + BigEndian<std::int16_t>(bytes, at + 4));
        break;
      case Format::float64:
        values.push_back(std::bit_cast<double>(BigEndian<std::uint64_t>(bytes, at)));
    }
    if (!(std::abs(values.back()) < kLargestReal)) return {};
  }
  return values;
}

std::optional<Vec3> ToVector(const std::vector<double>& values) {
  if (values.size() != 3) return std::nullopt;
  return Vec3{values[0], values[1], values[2]};
}

// From a quaternion, Euler angles in degrees, or a matrix column by column. North-west-up differs
// from east-north-up only in where yaw is zero.
std::optional<std::array<double, 4>> ToOrientation(const std::vector<double>& values,
                                                   bool is_down) {
  using Eigen::AngleAxisd;
  using Eigen::Vector3d;
  Eigen::Quaterniond turn(0, 0, 0, 0);
  if (values.size() == 4) turn = {values[0], values[1], values[2], values[3]};
  if (values.size() == 9) turn = Eigen::Matrix3d(values.data());
  if (values.size() == 3) {
    turn = AngleAxisd(Radians(values[2]), Vector3d::UnitZ()) *
           AngleAxisd(Radians(values[1]), Vector3d::UnitY()) *
           AngleAxisd(Radians(values[0]), Vector3d::UnitX());
  }
  if (std::abs(turn.norm() - 1) > 0.05) return std::nullopt;
  if (is_down) turn = AngleAxisd(kPi, Vector3d(1, 1, 0).normalized()) * turn;
  return std::array{turn.w(), turn.x(), turn.y(), turn.z()};
}

}  // namespace

std::string Encode(const Frame& frame) {
  const int size = static_cast<int>(frame.data.size());
  const std::string bytes =
      std::string(kPreamble) +
      (size < kLongLength ? BytesOf({frame.id, size})
                          : BytesOf({frame.id, kLongLength, size >> 8, size})) +
      frame.data;
  return bytes + static_cast<char>(-ByteSum(bytes.substr(1)));
}

std::optional<Frame> TakeFrame(Inbox& inbox) {
  while (inbox.SkipTo(kPreamble) && inbox.size() >= 5) {
    const bool is_long = inbox[3] == kLongLength;
    const std::size_t head = is_long ? 6 : 4;
    if (inbox.size() < head) break;
    const std::size_t size = is_long ? BigEndian<std::uint16_t>(inbox.bytes(), 4) : inbox[3];
    if (size <= kMostData) {
      if (inbox.size() <= head + size) break;
      if (ByteSum(inbox.bytes().substr(1, head + size)) == 0) {
        const std::string_view bytes = inbox.Take(head + size + 1);
        return Frame{ByteAt(bytes, 2), std::string(bytes.substr(head, size))};
      }
    }
    inbox.Skip(1);  // Nothing is escaped, so the next frame may begin inside this false one.
  }
  return std::nullopt;
}

bool Layout::IsUsable() const {
  constexpr std::uint16_t kKnown =
      kTemperature | kCalibrated | kOrientation | kAuxiliary | kPosition | kVelocity | kStatus;
  return (mode & kOrientation) != 0 && (mode & ~kKnown) == 0 && (settings & kNumberFormat) == 0;
}

std::optional<Measurement> DecodeMtData(std::string_view data, Layout layout) {
  const auto has = [&](std::uint16_t bit) { return (layout.mode & bit) != 0; };
  const auto is_set = [&](std::uint32_t bit) { return (layout.settings & bit) != 0; };
  std::size_t end = 0;
  const auto take = [&](bool present, std::size_t size) {
    const std::size_t begin = std::exchange(end, end + (present ? size : 0));
    return end <= data.size() ? data.substr(begin, end - begin) : std::string_view();
  };
  const auto reals = [&](bool present, std::size_t count) {
    return Reals(take(present, 4 * count), Format::float32);
  };

  Measurement measurement;
  InertialSample& inertial = measurement.inertial;
  reals(has(kTemperature), 1);
  inertial.acceleration_mps2 = ToVector(reals(has(kCalibrated) && !is_set(kNoAcceleration), 3));
  inertial.turn_radps = ToVector(reals(has(kCalibrated) && !is_set(kNoTurnRate), 3));
  reals(has(kCalibrated) && !is_set(kNoMagneticField), 3);
  inertial.orientation = ToOrientation(reals(true, is_set(kEuler)    ? 3
                                                   : is_set(kMatrix) ? 9
                                                                     : 4),
                                       is_set(kNorthEastDown));
  take(has(kAuxiliary) && !is_set(kNoFirstInput), 2);
  take(has(kAuxiliary) && !is_set(kNoSecondInput), 2);
  take(has(kPosition), 12);
  take(has(kVelocity), 12);
  if (const auto status = take(has(kStatus), 1); !status.empty()) {
    measurement.status = ByteAt(status, 0);
  }
  if (const auto counter = take(is_set(kCounter), 2); !counter.empty()) {
    measurement.counter = BigEndian<std::uint16_t>(counter);
  }
  take(is_set(kUtc), 12);
  if (end != data.size() || !inertial.orientation) return std::nullopt;
  return measurement;
}

std::optional<Measurement> DecodeMtData2(std::string_view data) {
  constexpr std::size_t kItemHead = 3;
  Measurement measurement;
  InertialSample& inertial = measurement.inertial;
  while (!data.empty()) {
    if (data.size() < kItemHead || data.size() < kItemHead + ByteAt(data, 2)) return std::nullopt;
    const auto item = BigEndian<std::uint16_t>(data);
    const std::string_view content = data.substr(kItemHead, ByteAt(data, 2));
    data.remove_prefix(kItemHead + content.size());

    const int kind = item & 0xFFF0;
    const auto reals = [&] { return Reals(content, static_cast<Format>(item & 0x3)); };
    if (IsOrientation(item)) {
      inertial.orientation = ToOrientation(reals(), /*is_down=*/(item & 0xC) == 0x4);
      if (!inertial.orientation) return std::nullopt;
    } else if (kind == kAccelerationItem) {
      inertial.acceleration_mps2 = ToVector(reals());
    } else if (kind == kTurnRateItem) {
      inertial.turn_radps = ToVector(reals());
    } else if (kind == kCounterItem && content.size() == 2) {
      measurement.counter = BigEndian<std::uint16_t>(content);
    } else if (kind == kTicksItem && content.size() == 4) {
      measurement.ticks = BigEndian<std::uint32_t>(content);
    } else if (kind == kStatusByteItem && content.size() == 1) {
      measurement.status = ByteAt(content, 0);
    } else if (kind == kStatusWordItem && content.size() == 4) {
      measurement.status = BigEndian<std::uint32_t>(content);
    }
  }
  return measurement;
}

}  // namespace kelpie::mt
