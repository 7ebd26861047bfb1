#pragma once

#include "mapping/exports/mission_results.hpp"
#include "mapping/exports/output_folder.hpp"

namespace kelpie {

// The league's 3D map, as ASCII PLY. Its Y is the robot's starting direction, its X is to the
// right, and its origin is under the robot's front edge.
NamedFile LeagueCloud(const MissionResults& results);

}  // namespace kelpie
