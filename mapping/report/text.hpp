#pragma once

// Text for a mission's papers. Codes and notes come from strangers, and must stay text.

#include <ctime>
#include <span>
#include <string>
#include <string_view>

#include "schemas/messages/heading.hpp"

namespace kelpie {

// Safe between tags and in a quoted attribute. Bytes that are no UTF-8 become U+FFFD.
std::string HtmlText(std::string_view text);

// A quoted field on one line, which no spreadsheet takes for a formula.
std::string CsvText(std::string_view text);

std::string Base64(std::span<const std::uint8_t> bytes);

// The local time at a moment of the robot's clock. With no clock marks that clock's zero is
// 1970-01-01 00:00.
std::tm LocalTime(const MissionHeading& heading, double stamp_s);

}  // namespace kelpie
