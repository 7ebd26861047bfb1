#pragma once

// Slamtec's RPLidar protocol with the standard scan, as bytes.

#include <optional>
#include <string>
#include <vector>

#include "schemas/messages/devices.hpp"
#include "sensors/drivers/line/inbox.hpp"

namespace kelpie::rplidar {

enum class Order : std::uint8_t {
  scan = 0x20,
  stop = 0x25,
  reset = 0x40,
  info = 0x50,
  health = 0x52,
  motor_rpm = 0xA8,
  motor_pwm = 0xF0,
  motor_board = 0xFF,
};

std::string Request(Order order, std::string_view payload = {});

// The answer to `order`, without its descriptor; empty for a scan, whose samples follow.
std::optional<std::string> TakeAnswer(Inbox& inbox, Order order);

struct Sample {
  bool starts_turn = false;
  int quality = 0;
  double angle_deg = 0;  // Clockwise.
  double range_mm = 0;   // Zero for no reading.
};

// Samples carry no checksum, and random bytes look like one a fifth of the time. So after a slip
// only a run of samples that turn steadily is believed.
class SampleDecoder {
 public:
  std::optional<Sample> Take(Inbox& inbox);

 private:
  bool has_slipped_ = false;
};

// One turn on evenly spaced beams in the order of time, so with falling angles. Without its stamp
// and mount.
LaserScan ToScan(const std::vector<Sample>& turn);

}  // namespace kelpie::rplidar
