#include "sensors/drivers/pioneer/p2os_codec.hpp"

#include "schemas/geometry/pose.hpp"
#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie::p2os {
namespace {

constexpr std::string_view kHeader = "\xFA\xFB";
constexpr std::size_t kHead = 3;

// High byte first, unlike every number within the payload.
std::uint16_t Checksum(std::string_view payload) {
  std::uint16_t sum = 0;
  for (; payload.size() >= 2; payload.remove_prefix(2)) sum += BigEndian<std::uint16_t>(payload);
  return payload.empty() ? sum : sum ^ ByteAt(payload, 0);
}

// The size of the sound frame that `bytes` begin with, or zero.
std::size_t SoundFrameSize(std::string_view bytes) {
  if (!bytes.starts_with(kHeader) || bytes.size() < kHead) return 0;
  const std::size_t count = ByteAt(bytes, 2);
  const bool is_sound =
      count > 2 && bytes.size() >= kHead + count &&
      Checksum(bytes.substr(kHead, count - 2)) == BigEndian<std::uint16_t>(bytes, count + 1);
  return is_sound ? kHead + count : 0;
}

}  // namespace

std::string Encode(std::string_view payload) {
  const int sum = Checksum(payload);
  return std::string(kHeader) + static_cast<char>(payload.size() + 2) + std::string(payload) +
         BytesOf({sum >> 8, sum});
}

std::string Encode(Order order) { return Encode(BytesOf({static_cast<int>(order)})); }

std::string Encode(Order order, int argument) {
  const int size = std::min(std::abs(argument), INT16_MAX);
  return Encode(BytesOf({static_cast<int>(order), argument < 0 ? 0x1B : 0x3B, size, size >> 8}));
}

// A false header may promise more bytes than come in a second, so the search does not wait for
// them: it takes the first frame that is whole and sound.
std::optional<std::string> TakePayload(Inbox& inbox) {
  while (inbox.SkipTo(kHeader) && inbox.size() >= kHead) {
    const std::string_view bytes = inbox.bytes();
    for (std::size_t at = 0; at != std::string_view::npos; at = bytes.find(kHeader, at + 1)) {
      if (const std::size_t size = SoundFrameSize(bytes.substr(at))) {
        inbox.Skip(at);
        return std::string(inbox.Take(size).substr(kHead, size - kHead - 2));
      }
    }
    if (inbox.size() < kHead + inbox[2]) break;
    inbox.Skip(1);
  }
  return std::nullopt;
}

std::optional<Sip> DecodeSip(std::string_view payload) {
  constexpr std::size_t kSonarCountAt = 19;
  constexpr int kHeadingsPerTurn = 4096;
  constexpr int kSipType = 0x32;  // Or one more, while the motors turn.
  if (payload.size() <= kSonarCountAt || (ByteAt(payload, 0) & ~1) != kSipType) return std::nullopt;
  const auto number = [&](std::size_t at) { return LittleEndian<std::int16_t>(payload, at); };
  const auto bit = [&](std::size_t at, int index) {
    return (ByteAt(payload, at) >> index & 1) != 0;
  };
  Sip sip{.x = number(1) & (kCountWrap - 1),
          .y = number(3) & (kCountWrap - 1),
          .heading_rad = WrapAngle(number(5) * 2 * kPi / kHeadingsPerTurn),
          .left_mmps = number(7),
          .right_mmps = number(9),
          .battery_v = ByteAt(payload, 11) / 10.0,
          .left_stalled = bit(12, 0),
          .right_stalled = bit(13, 0),
          .motors_on = bit(16, 0),
          .stop_pressed = bit(16, 5),
          .emergency_stall = bit(16, 6)};
  // Newer firmware adds fields after the sonars' readings, which take three bytes each.
  const std::size_t extras = 25 + 3 * ByteAt(payload, kSonarCountAt);
  if (payload.size() >= extras + 2) sip.battery_v = number(extras) / 10.0;
  if (payload.size() >= extras + 5) sip.turn_radps = Radians(number(extras + 3) / 10.0);
  return sip;
}

}  // namespace kelpie::p2os
