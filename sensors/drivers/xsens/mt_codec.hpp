#pragma once

// Xsens's MT protocol, as bytes.

#include <optional>
#include <string>

#include "sensors/drivers/common/attitude_estimator.hpp"
#include "sensors/drivers/line/inbox.hpp"

namespace kelpie::mt {

// An acknowledgement has its request's id plus one.
enum Id : std::uint8_t {
  period = 0x04,
  configuration = 0x0C,
  go_to_measurement = 0x10,
  go_to_config = 0x30,
  mt_data = 0x32,
  mt_data2 = 0x36,
  wake_up = 0x3E,
  error = 0x42,
  output_configuration = 0xC0,
  output_mode = 0xD0,
  output_settings = 0xD2,
};

struct Frame {
  std::uint8_t id = 0;
  std::string data;
};

std::string Encode(const Frame& frame);
std::optional<Frame> TakeFrame(Inbox& inbox);

struct Measurement {
  InertialSample inertial;  // Its orientation is in east-north-up, whatever the unit sends.
  std::optional<std::uint16_t> counter;
  std::optional<std::uint32_t> ticks;  // Of 0.1 ms.
  std::optional<std::uint32_t> status;
};

// The settings that say what an MTData frame holds.
struct Layout {
  std::uint16_t mode = 0;
  std::uint32_t settings = 0;

  // Whether it holds an orientation, in a form that DecodeMtData() reads.
  bool IsUsable() const;
};

// These give nothing where the data are too short, or hold a number that cannot be true.
std::optional<Measurement> DecodeMtData(std::string_view data, Layout layout);
std::optional<Measurement> DecodeMtData2(std::string_view data);

// Whether an item of MTData2 is an orientation.
constexpr bool IsOrientation(std::uint16_t item) {
  return (item & 0xFFF0) == 0x2010 || (item & 0xFFF0) == 0x2020 || (item & 0xFFF0) == 0x2030;
}

}  // namespace kelpie::mt
