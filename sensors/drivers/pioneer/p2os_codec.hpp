#pragma once

// The Pioneer's P2OS, AROS and ARCOS protocol, as bytes.

#include <optional>
#include <string>

#include "sensors/drivers/line/inbox.hpp"

namespace kelpie::p2os {

// The first three are also the steps of the handshake.
enum class Order : std::uint8_t {
  pulse = 0,
  open = 1,
  close = 2,
  enable = 4,
  acceleration = 5,
  speed = 11,
  turn_rate = 21,
  turn_acceleration = 23,
  sonar = 28,
  stop = 29,
};

std::string Encode(std::string_view payload);
std::string Encode(Order order);
std::string Encode(Order order, int argument);

// The payload of the next sound frame; never empty.
std::optional<std::string> TakePayload(Inbox& inbox);

// The standard information packet.
struct Sip {
  int x = 0;  // Counts, which wrap at kCountWrap.
  int y = 0;
  double heading_rad = 0;
  int left_mmps = 0;
  int right_mmps = 0;
  double battery_v = 0;
  bool left_stalled = false;
  bool right_stalled = false;
  bool motors_on = false;
  bool stop_pressed = false;
  bool emergency_stall = false;      // E_STALL: the STOP button has stalled the base.
  std::optional<double> turn_radps;  // Newer firmware only.
};

inline constexpr int kCountWrap = 0x8000;

// The shortest way from one count to another.
constexpr int CountStep(int from, int to) {
  return ((to - from + kCountWrap / 2) & (kCountWrap - 1)) - kCountWrap / 2;
}

// Nothing for a packet of another type.
std::optional<Sip> DecodeSip(std::string_view payload);

}  // namespace kelpie::p2os
