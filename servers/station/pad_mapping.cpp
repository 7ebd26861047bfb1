#include "servers/station/pad_mapping.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace kelpie {
namespace {

// clang-format off
constexpr std::array<std::string_view, kPadAxes + kPadButtons> kInputNames{
    "leftx", "lefty", "rightx", "righty", "lefttrigger", "righttrigger",
    "a", "b", "x", "y", "back", "guide", "start", "leftstick", "rightstick", "leftshoulder",
    "rightshoulder", "dpup", "dpdown", "dpleft", "dpright", "misc1", "paddle1", "paddle2",
    "paddle3", "paddle4", "touchpad"};
// clang-format on

// The size of kInputNames where there is no such input.
std::size_t InputIndex(std::string_view name) {
  if (name.starts_with('-')) name.remove_prefix(1);
  return std::ranges::find(kInputNames, name) - kInputNames.begin();
}

}  // namespace

void PadMapping::Declare(Options options) {
  const auto declare = [&](std::string_view key, Control& control, std::string_view meaning) {
    options.Texts(key, control, meaning);
    for (const std::string& name : control) {
      if (InputIndex(name) < kInputNames.size()) continue;
      options.Fail(
          key, fmt::format("names '{}', but a pad has: {}", name, fmt::join(kInputNames, ", ")));
    }
  };
  declare("dead_man", dead_man, "Nothing moves unless this is held");
  declare("speed", speed, "Forward; a leading minus reverses an input");
  declare("turn", turn, "To the left");
  declare("pan", pan, "Turns the head to the left");
  declare("tilt", tilt, "Raises the head");
  declare("flippers", flippers, "Raises the flippers");
  declare("autonomy", autonomy, "Switches autonomy on or off");
  declare("stop", stop, "Stops the robot until it is released on the page");
  options.Number("dead_zone", dead_zone, {0.01, 0.5}, "So much of an axis counts as its centre");
  options.Texts("sdl_mappings", sdl_mappings,
                "Lines of gamecontrollerdb.txt, for a pad that SDL lacks");
}

PadCommands PadMapping::Apply(const PadReading& reading) const {
  const auto value = [&](const Control& control) {
    double sum = 0;
    for (const std::string& name : control) {
      sum += (name.starts_with('-') ? -1 : 1) * reading.at(InputIndex(name));
    }
    const double beyond = std::min((std::abs(sum) - dead_zone) / (1 - dead_zone), 1.0);
    return beyond > 0 ? std::copysign(beyond, sum) : 0;
  };
  const auto pressed = [&](const Control& control) { return value(control) > 0.5; };
  return {{pressed(dead_man), value(speed), value(turn), value(pan), value(tilt), value(flippers)},
          pressed(autonomy),
          pressed(stop)};
}

}  // namespace kelpie
