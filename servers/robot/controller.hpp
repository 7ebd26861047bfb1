#pragma once

#include "behaviors/behavior_level.hpp"
#include "behaviors/drive_level.hpp"
#include "behaviors/gaze/gaze_planner.hpp"
#include "behaviors/mission/mission.hpp"
#include "behaviors/route/navigator.hpp"
#include "behaviors/terrain/gimbal_module.hpp"
#include "mapping/coverage/coverage_map.hpp"
#include "mapping/terrain/terrain_module.hpp"
#include "mapping/victims/victim_model.hpp"

namespace kelpie {

// The options of the modules that every robot has.
struct ControllerOptions {
  MissionOptions mission;
  RouteOptions route;
  ArbiterOptions behavior;
  DriveOptions drive;
  GazeOptions gaze;
  CoverageOptions coverage;
  TerrainOptions terrain;
  GimbalOptions gimbal;
  VictimOptions victims;

  void Declare(Options root, const Body& body) {
    mission.Declare(root.Section("mission"));
    route.Declare(root.Section("route"), body);
    behavior.Declare(root.Section("behavior"));
    drive.Declare(root.Section("drive"));
    behavior.reaction_s = drive.gate.reaction_s;
    behavior.margin_m = drive.gate.margin_m;
    coverage.Declare(root.Section("coverage"));
    terrain.Declare(root.Section("terrain"), body);
    gimbal.Declare(root.Section("gimbal"));
    victims.Declare(root.Section("victims"));
    gaze.Declare(root.Section("gaze"));
    gaze.verify_range_m = victims.verify_range_m;
  }
};

}  // namespace kelpie
