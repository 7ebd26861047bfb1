#include "servers/campaign/faults.hpp"

#include <array>

namespace kelpie {

std::span<const Fault> AllFaults() {
  using enum Fault::Source;
  using enum Fault::Duty;
  static constexpr auto kFaults = std::to_array<Fault>({
      {device, "front_laser", "drop_out", stop, "front_laser: it has gone silent"},
      {device, "front_laser", "freeze", stop, "front_laser: its readings are frozen"},
      {device, "front_laser", "garbage", stop, "front_laser: its readings make no sense"},
      {device, "front_laser", "blind", stop, "the laser has lost the walls"},
      {device, "front_laser", "smear", carry_on, "the laser is blind ahead"},
      {device, "front_laser", "stretch", stop, "the laser has lost the walls"},
      {device, "inclined_laser", "drop_out", stop, "inclined_laser: it has gone silent"},
      {device, "inclined_laser", "freeze", stop, "inclined_laser: its readings are frozen"},
      {device, "base", "drop_out", stop, "base: it has gone silent"},
      {device, "base", "freeze", stop, "base"},
      {device, "base", "garbage", stop, "base: its readings make no sense"},
      {device, "base", "jump", carry_on, "base: its position jumped"},
      {device, "base", "stretch", carry_on, "count more than the laser sees"},
      {device, "base", "slip", carry_on, "the tracks slip"},
      {device, "gyro", "drop_out", stop, "gyro: it has gone silent"},
      {device, "gyro", "freeze", carry_on, "gyro: its readings are frozen"},
      {device, "gyro", "garbage", stop, "gyro: its readings make no sense"},
      {device, "gyro", "jump", carry_on, "gyro: its heading jumped"},
      {device, "gyro", "spin", stop, "the laser"},
      {device, "head", "drop_out", carry_on, "head: it has gone silent"},
      {device, "head", "freeze", carry_on, "head: it does not follow its commands"},
      {device, "thermal_camera", "drop_out", carry_on, "thermal_camera: it has gone silent"},
      {device, "thermal_camera", "freeze", carry_on, "thermal_camera: its readings are frozen"},
      {device, "thermal_camera", "garbage", carry_on, "thermal_camera: its readings make no"},
      {device, "color_camera", "drop_out", carry_on, "color_camera: it has gone silent"},
      {device, "color_camera", "freeze", carry_on, "color_camera: its readings are frozen"},
      {device, "depth_camera", "drop_out", stop, "depth_camera: it has gone silent"},
      {device, "depth_camera", "freeze", carry_on, "depth_camera: its readings are frozen"},
      {module, "mapper", "stall", stop, "mapper: stalled"},
      {module, "mapper", "throw", stop, "mapper: a planted fault"},
      {module, "volume/mapper", "stall", carry_on, "volume/mapper: stalled"},
      {module, "terrain", "stall", stop, "terrain: stalled"},
      {module, "dead_reckoning", "throw", stop, "dead_reckoning: a planted fault"},
      {module, "findings", "stall", carry_on, "findings: stalled"},
      {module, "mission", "stall", stop, "mission: stalled"},
      {module, "mission", "throw", stop, "mission: a planted fault"},
      {module, "route", "stall", stop, "route: stalled"},
      {module, "route", "throw", stop, "route: a planted fault"},
      {module, "behavior", "stall", stop, "behavior: stalled"},
      {module, "drive", "stall", stop, "drive: stalled"},
      {link, "link", "continue", carry_on, "the link is lost"},
      {link, "link", "home", carry_on, "the link is lost"},
      {link, "link", "wait", stop, "the link is lost"},
      {disk, "disk", "full", carry_on, "cannot record"},
  });
  return kFaults;
}

}  // namespace kelpie
