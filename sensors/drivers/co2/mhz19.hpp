#pragma once

#include "schemas/messages/cues.hpp"
#include "sensors/drivers/line/line_device.hpp"

namespace kelpie {

namespace mhz19 {

inline constexpr std::uint8_t kRead = 0x86;

// `data` is five bytes.
std::string Request(std::uint8_t order, std::string_view data = {"\0\0\0\0\0", 5});

// From the next sound reply to kRead.
std::optional<int> TakePpm(Inbox& inbox);

}  // namespace mhz19

// Asks a Winsen MH-Z19 for its CO2 level once a second. It never changes the calibration.
class Mhz19Protocol {
 public:
  using Reading = Co2Reading;

  struct Spec {
    double warm_up_s = 180;

    void Declare(Options options) {
      options.Number("warm_up_s", warm_up_s, {0, 3600},
                     "Readings are held back so long: a cold sensor gives false ones");
    }
  };

  static LineHabits Habits() {
    return {.device = "MH-Z19", .bauds = {9600}, .answer_s = 1, .silence_s = 2.6};
  }

  explicit Mhz19Protocol(const Spec& spec) : spec_(spec) {}

  void Start(Line& line, double now_s);
  std::optional<Co2Reading> Step(Line& line, double now_s);
  void Stop(Line& /*line*/) {}

 private:
  Spec spec_;
  double ask_s_ = 0;
  std::optional<double> warm_s_;
  std::optional<int> trusted_ppm_;
};

using Mhz19 = LineSensor<Mhz19Protocol>;

}  // namespace kelpie
