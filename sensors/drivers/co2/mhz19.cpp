#include "sensors/drivers/co2/mhz19.hpp"

#include <fmt/core.h>

#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie {

std::string mhz19::Request(std::uint8_t order, std::string_view data) {
  const std::string body = BytesOf({0x01, order}) + std::string(data);
  return '\xFF' + body + static_cast<char>(-ByteSum(body));
}

std::optional<int> mhz19::TakePpm(Inbox& inbox) {
  constexpr std::size_t kFrameBytes = 9;
  while (inbox.SkipTo(BytesOf({0xFF, kRead})) && inbox.size() >= kFrameBytes) {
    if (ByteSum(inbox.bytes().substr(1, kFrameBytes - 1)) == 0) {
      return BigEndian<std::uint16_t>(inbox.Take(kFrameBytes), 2);
    }
    inbox.Skip(1);
  }
  return std::nullopt;
}

void Mhz19Protocol::Start(Line& /*line*/, double now_s) {
  ask_s_ = now_s;
  warm_s_.reset();
}

std::optional<Co2Reading> Mhz19Protocol::Step(Line& line, double now_s) {
  constexpr double kPeriodS = 1;
  constexpr double kUnchangedShare = 0.05;
  const std::optional<int> ppm = mhz19::TakePpm(line.inbox());
  if (!ppm) {
    if (now_s < ask_s_) return std::nullopt;
    line.Send(mhz19::Request(mhz19::kRead));
    ask_s_ = now_s + kPeriodS;
    return std::nullopt;
  }

  line.NoteWorking();
  line.ClearNotes();
  if (!warm_s_) warm_s_ = now_s + spec_.warm_up_s;
  if (now_s >= *warm_s_) trusted_ppm_ = ppm;
  // After an outage it may be cold again, but a value that agrees with the last does no harm.
  const bool is_trusted =
      trusted_ppm_ && std::abs(*ppm - *trusted_ppm_) <= kUnchangedShare * *trusted_ppm_;
  line.Identify("MH-Z19", is_trusted ? 1 / kPeriodS : 0);
  if (is_trusted) return Co2Reading{.stamp_s = now_s, .ppm = static_cast<float>(*ppm)};
  line.Note(
      fmt::format("it reads {} ppm, which is held back for another {:.0f} s while it warms up",
                  *ppm, *warm_s_ - now_s));
  return std::nullopt;
}

}  // namespace kelpie
