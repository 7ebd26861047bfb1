#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "buffers/link/link_options.hpp"
#include "schemas/geometry/body.hpp"
#include "sensors/sim/simulator_options.hpp"
#include "servers/robot/league_entry.hpp"
#include "servers/robot/part.hpp"
#include "servers/station/pad_mapping.hpp"

namespace kelpie {

struct ControllerOptions;

// Every option of the program. All commands read all of it, so one file serves them all.
struct Configuration {
  std::string robot_name = "kelpie";
  Body body;

  std::vector<Part> devices;
  bool is_simulated = false;  // Whether any of them needs an arena.
  std::vector<Part> detectors;
  std::vector<Part> mappers;
  std::shared_ptr<const ControllerOptions> controller;  // See controller.hpp.

  LinkOptions link;
  LeagueEntry league;
  PadMapping joystick;

  // Every option as YAML, with defaults and meanings. Loaded again, it gives the same.
  std::string yaml;

  SimulatorOptions simulator;  // For making a World. The controller never reads it.
};

// The default robot, overlaid with `file` unless that is empty, then with each "dotted.key=value".
// Throws InputError.
Configuration LoadConfiguration(const std::filesystem::path& file = {},
                                const std::vector<std::string>& assignments = {});

// The same, with `yaml`, such as a dump's, in place of the default robot. `source` names it.
Configuration LoadConfigurationOver(const std::string& yaml, const std::string& source,
                                    const std::filesystem::path& file,
                                    const std::vector<std::string>& assignments);

}  // namespace kelpie
