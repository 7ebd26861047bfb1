#pragma once

#include "mapping/exports/mission_results.hpp"
#include "mapping/exports/output_folder.hpp"

namespace kelpie {

// The objects file of the RoboCup Rescue Robot League, version 1.3.
NamedFile LeagueObjects(const MissionResults& results);

}  // namespace kelpie
