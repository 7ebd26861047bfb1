#pragma once

#include <string>

#include "schemas/messages/terrain.hpp"

namespace kelpie {

// The league's ASCII PLY. Its axes are not the map's: Y is the starting direction and X is to the
// right, from the floor under the robot's front edge at the start.
std::string FormatLeagueCloud(const PointCloud& cloud);

}  // namespace kelpie
