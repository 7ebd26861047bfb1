#pragma once

#include <array>
#include <string>
#include <vector>

#include "schemas/options/options.hpp"

namespace kelpie {

// What a hand asks for, from a pad or from the page. Each number runs from -1 to 1.
struct StickInput {
  bool dead_man = false;
  double speed = 0;
  double turn = 0;
  double pan = 0;
  double tilt = 0;
  double flippers = 0;

  bool AtRest() const { return speed == 0 && turn == 0 && pan == 0 && tilt == 0 && flippers == 0; }
};

inline constexpr int kPadAxes = 6;
inline constexpr int kPadButtons = 21;

// A pad's axes and then its buttons, in the order of SDL's game controller.
using PadReading = std::array<double, kPadAxes + kPadButtons>;

struct PadCommands {
  StickInput stick;
  bool autonomy = false;
  bool stop = false;
};

// Which axes and buttons do what. Each control is the sum of the inputs that it names, by SDL's
// names; a leading minus reverses one.
struct PadMapping {
  using Control = std::vector<std::string>;

  Control dead_man{"leftshoulder"};
  Control speed{"-lefty"};
  Control turn{"-leftx"};
  Control pan{"-rightx"};
  Control tilt{"-righty"};
  Control flippers{"dpup", "-dpdown"};
  Control autonomy{"y"};
  Control stop{"b"};
  double dead_zone = 0.12;
  std::vector<std::string> sdl_mappings;

  void Declare(Options options);
  PadCommands Apply(const PadReading& reading) const;
};

}  // namespace kelpie
