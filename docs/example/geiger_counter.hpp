#pragma once

#include <charconv>
#include <cmath>

#include "dose_rate.hpp"
#include "sensors/drivers/line/line_device.hpp"

namespace geiger {

// A counter that prints its dose rate once a second, unasked, as in "$0.12\n".
class GeigerProtocol {
 public:
  using Reading = DoseRate;

  struct Spec {
    double gain = 1;

    void Declare(kelpie::Options options) {
      options.Number("gain", gain, {0.1, 10}, "From its calibration");
    }
  };

  static kelpie::LineHabits Habits() {
    return {.device = "Geiger counter", .bauds = {9600}, .answer_s = 2, .silence_s = 2.5};
  }

  explicit GeigerProtocol(const Spec& spec) : spec_(spec) {}

  void Start(kelpie::Line& /*line*/, double /*now_s*/) {}
  void Stop(kelpie::Line& /*line*/) {}

  std::optional<DoseRate> Step(kelpie::Line& line, double now_s) const {
    constexpr std::size_t kLongestLine = 16;
    for (kelpie::Inbox& inbox = line.inbox(); inbox.SkipTo("$"); inbox.Skip(1)) {
      const std::string_view text = inbox.bytes().substr(0, kLongestLine);
      const std::size_t length = text.find('\n');
      if (length == std::string_view::npos) {
        if (text.size() < kLongestLine) break;  // The rest is on its way.
        continue;
      }
      double usv_per_h = 0;
      const auto [end, error] = std::from_chars(&text[1], &text[length], usv_per_h);
      if (error != std::errc{} || end != &text[length] || !std::isfinite(usv_per_h)) continue;
      inbox.Take(length + 1);
      line.Identify("Geiger counter", /*nominal_rate_hz=*/1);
      return DoseRate{.stamp_s = now_s, .usv_per_h = static_cast<float>(spec_.gain * usv_per_h)};
    }
    return std::nullopt;
  }

 private:
  Spec spec_;
};

using GeigerCounter = kelpie::LineSensor<GeigerProtocol>;

}  // namespace geiger
