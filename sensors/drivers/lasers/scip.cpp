#include "sensors/drivers/lasers/scip.hpp"

#include <charconv>

#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie::scip {
namespace {

constexpr std::size_t kLongestReply = 1 << 16;
constexpr std::size_t kLongestEcho = 32;
constexpr char kZero = 0x30;

char Checksum(std::string_view text) { return static_cast<char>((ByteSum(text) & 0x3F) + kZero); }

// In "KEY:value;c" the semicolon may be left out of the sum. The checksum may be one too.
std::optional<std::string> Verified(std::string_view line, bool has_fields) {
  if (line.size() < 2) return std::nullopt;
  const std::string_view text = line.substr(0, line.size() - 1);
  const bool is_field = has_fields && text.ends_with(';');
  const std::string_view content = is_field ? text.substr(0, text.size() - 1) : text;
  if (Checksum(content) != line.back() && Checksum(text) != line.back()) return std::nullopt;
  return std::string(content);
}

// `text` ends with the line feed of its last line.
std::optional<Reply> Parse(std::string_view text) {
  const auto next_line = [&] {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(line.size() + 1);
    return line;
  };
  Reply reply{.echo = std::string(next_line())};
  if (text.empty() || reply.echo.size() > kLongestEcho) return std::nullopt;
  const std::string_view status = next_line();
  const bool is_old = status.size() <= 2 && text.empty();
  if (!is_old && (status.size() != 3 || !Verified(status, false))) return std::nullopt;
  reply.status = status.substr(0, 2);

  const bool has_fields = reply.echo == "VV" || reply.echo == "PP" || reply.echo == "II";
  while (!text.empty()) {
    std::optional<std::string> line = Verified(next_line(), has_fields);
    if (!line) return std::nullopt;
    reply.lines.push_back(std::move(*line));
  }
  return reply;
}

std::optional<int> Decimal(std::string_view text) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

std::uint32_t SixBits(std::string_view text) {
  std::uint32_t value = 0;
  for (const char letter : text) value = value << 6 | (letter - kZero);
  return value;
}

// Whether an error code means that nothing was in range, rather than that the beam failed.
bool MeansNoEcho(std::uint32_t code, const Geometry& geometry) {
  return geometry.model.starts_with("URG") || geometry.model.starts_with("UBG")
             ? code == 0 || code == 6
             : code == 1;
}

}  // namespace

std::optional<std::string> Reply::Field(std::string_view key) const {
  const std::string label = std::string(key) + ':';
  for (const std::string& line : lines) {
    if (line.starts_with(label)) return line.substr(label.size());
  }
  return std::nullopt;
}

std::optional<Reply> TakeReply(Inbox& inbox, std::string_view request) {
  while (inbox.SkipTo(request)) {
    const std::size_t end = inbox.bytes().find("\n\n");
    if (end == std::string_view::npos && inbox.size() <= kLongestReply) break;
    // A line that was cut short and runs into the next echo passes its checksum one time in 64.
    const bool holds_next = request.size() > 2 && inbox.bytes().find(request, 1) < end;
    if (end != std::string_view::npos && !holds_next) {
      if (std::optional<Reply> reply = Parse(inbox.bytes().substr(0, end + 1))) {
        inbox.Take(end + 2);
        return reply;
      }
    }
    inbox.Skip(1);  // A sound reply may follow a broken one without an empty line between.
  }
  return std::nullopt;
}

std::optional<Geometry> DecodeGeometry(const Reply& reply) {
  const auto number = [&](const char* key) {
    return Decimal(reply.Field(key).value_or("")).value_or(-1);
  };
  const std::string model = reply.Field("MODL").value_or("");
  Geometry geometry{.model = model.substr(0, model.find('(')),
                    .least_mm = number("DMIN"),
                    .most_mm = number("DMAX"),
                    .steps_per_turn = number("ARES"),
                    .first_step = number("AMIN"),
                    .last_step = number("AMAX"),
                    .front_step = number("AFRT"),
                    .turns_per_minute = number("SCAN")};
  constexpr int kLastStepOfFourDigits = 9999;
  const bool is_sound = geometry.least_mm > 0 && geometry.most_mm > geometry.least_mm &&
                        geometry.first_step >= 0 && geometry.last_step > geometry.first_step &&
                        geometry.last_step <= kLastStepOfFourDigits && geometry.front_step >= 0 &&
                        geometry.steps_per_turn > 0 && geometry.turns_per_minute > 0;
  return is_sound ? std::optional(geometry) : std::nullopt;
}

std::optional<Sweep> DecodeSweep(const Reply& reply) {
  const std::string_view echo = reply.echo;
  if (echo.size() < 12 || reply.lines.size() < 2 || reply.lines[0].size() != 4) return std::nullopt;
  const std::optional<int> first = Decimal(echo.substr(2, 4));
  const std::optional<int> last = Decimal(echo.substr(6, 4));
  const std::optional<int> cluster = Decimal(echo.substr(10, 2));
  if (!first || !last || !cluster || *last < *first) return std::nullopt;
  Sweep sweep{
      .time_ms = SixBits(reply.lines[0]), .first_step = *first, .cluster = std::max(1, *cluster)};

  std::string data;  // A value may straddle two lines.
  for (std::size_t i = 1; i < reply.lines.size(); ++i) data += reply.lines[i];
  const std::size_t width = echo[1] == 'S' ? 2 : 3;
  const std::size_t stride = echo[1] == 'E' ? 6 : width;
  const auto is_digit = [](char letter) { return letter >= kZero && letter < kZero + 64; };
  if (data.size() != stride * ((*last - *first) / sweep.cluster + 1) ||
      !std::ranges::all_of(data, is_digit)) {
    return std::nullopt;
  }
  for (std::size_t at = 0; at < data.size(); at += stride) {
    sweep.values.push_back(SixBits(std::string_view(data).substr(at, width)));
  }
  return sweep;
}

LaserScan ToScan(const Sweep& sweep, const Geometry& geometry) {
  const double step_rad = 2 * kPi / geometry.steps_per_turn;
  const double step_s = 60.0 / geometry.turns_per_minute / geometry.steps_per_turn;
  const double first_step = sweep.first_step + (sweep.cluster - 1) / 2.0;
  LaserScan scan{.sweep_s = step_s * sweep.cluster * (static_cast<double>(sweep.values.size()) - 1),
                 .angle_min_rad = (first_step - geometry.front_step) * step_rad,
                 .angle_increment_rad = sweep.cluster * step_rad,
                 .range_min_m = geometry.least_mm / 1000.0F,
                 .range_max_m = geometry.most_mm / 1000.0F};
  scan.ranges_m.reserve(sweep.values.size());
  for (const std::uint32_t value : sweep.values) {
    float range_m = value / 1000.0F;
    if (range_m > scan.range_max_m) range_m = INFINITY;
    if (range_m < scan.range_min_m) range_m = MeansNoEcho(value, geometry) ? INFINITY : NAN;
    scan.ranges_m.push_back(range_m);
  }
  return scan;
}

}  // namespace kelpie::scip
