#pragma once

// Hokuyo's SCIP 2.0, as bytes.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "schemas/messages/devices.hpp"
#include "sensors/drivers/line/inbox.hpp"

namespace kelpie::scip {

struct Reply {
  std::string echo;
  std::string status;              // Two characters, or one from SCIP 1.1.
  std::vector<std::string> lines;  // Without their checksums.

  // From a line "KEY:value" of VV, PP or II.
  std::optional<std::string> Field(std::string_view key) const;
};

// The next sound reply whose echo begins with `request`. Whatever else comes first is skipped.
std::optional<Reply> TakeReply(Inbox& inbox, std::string_view request);

// What PP tells.
struct Geometry {
  std::string model;
  int least_mm = 0;
  int most_mm = 0;
  int steps_per_turn = 0;
  int first_step = 0;
  int last_step = 0;
  int front_step = 0;
  int turns_per_minute = 0;
};

std::optional<Geometry> DecodeGeometry(const Reply& reply);

inline constexpr double kClockWrapS = (1 << 24) / 1000.0;

// The reply to GD, GS, GE, MD, MS or ME. Intensities are left out.
struct Sweep {
  std::uint32_t time_ms = 0;  // Of step 0.
  int first_step = 0;
  int cluster = 1;
  std::vector<std::uint32_t> values;  // Millimetres, or an error code.
};

// Nothing where the values are not as many as the echo says.
std::optional<Sweep> DecodeSweep(const Reply& reply);

// Without its stamp and mount.
LaserScan ToScan(const Sweep& sweep, const Geometry& geometry);

}  // namespace kelpie::scip
