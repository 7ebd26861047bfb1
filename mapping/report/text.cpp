#include "mapping/report/text.hpp"

#include <algorithm>
#include <bit>

namespace kelpie {
namespace {

// The bytes in the first character, or zero where they are no UTF-8.
std::size_t CharacterLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (const unsigned char byte : text.substr(1, length - 1)) {
    if (byte >> 6 != 2) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const bool is_overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return is_overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF) ? 0 : length;
}

// Sound UTF-8 with no control character but the line feed.
std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const std::size_t length = CharacterLength(text);
    const auto first = static_cast<unsigned char>(text[0]);
    if (first == '\t') {
      printable += ' ';
    } else if (first == '\r') {
      printable += text.starts_with("\r\n") ? "" : "\n";
    } else if (length == 0 || first == 0x7F || (first < ' ' && first != '\n')) {
      printable += "\uFFFD";
    } else {
      printable += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return printable;
}

}  // namespace

std::string HtmlText(std::string_view text) {
  std::string html;
  for (const char letter : Printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      html += letter;
    } else {
      html += "&#" + std::to_string(+letter) + ';';
    }
  }
  return html;
}

std::string CsvText(std::string_view text) {
  const auto starts_formula = [](std::string_view rest) {
    const std::size_t first = rest.find_first_not_of(" \"");
    return first != std::string_view::npos && rest.find_first_of("=+-@") == first;
  };
  std::string line = Printable(text);
  std::ranges::replace(line, '\n', ' ');
  std::string field = "\"";
  for (std::size_t i = 0; i < line.size(); ++i) {
    // Where semicolons part the columns, as in much of Europe, each one starts a new cell.
    const bool starts_cell = i == 0 || line[i - 1] == ';';
    if (starts_cell && starts_formula(std::string_view(line).substr(i))) field += '\'';
    field.append(line[i] == '"' ? 2 : 1, line[i]);
  }
  return field + '"';
}

std::string Base64(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - start);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < count; ++i) bits |= bytes[start + i] << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= count ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

std::tm LocalTime(const MissionHeading& heading, double stamp_s) {
  ClockMark mark = heading.clock_marks.empty() ? ClockMark{} : heading.clock_marks.front();
  for (const ClockMark& later : heading.clock_marks) {
    if (later.stamp_s() <= stamp_s) mark = later;
  }
  const std::time_t local_s = mark.local_s() + static_cast<std::time_t>(stamp_s - mark.stamp_s());
  std::tm calendar{};
  gmtime_r(&local_s, &calendar);
  return calendar;
}

}  // namespace kelpie
