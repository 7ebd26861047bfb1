#pragma once

#include "mapping/exports/mission_results.hpp"
#include "mapping/exports/output_folder.hpp"

namespace kelpie {

// The name of the mission, and of one of its files, as the league wants them.
std::string LeagueMission(const MissionResults& results);
std::string LeagueFileName(const MissionResults& results, std::string_view ending);

// The objects file of the RoboCup Rescue Robot League, version 1.3.
NamedFile LeagueObjects(const MissionResults& results);

}  // namespace kelpie
