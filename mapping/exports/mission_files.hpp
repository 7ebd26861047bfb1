#pragma once

#include <span>
#include <string>
#include <vector>

#include "mapping/exports/mission_results.hpp"
#include "mapping/exports/output_folder.hpp"
#include "schemas/geometry/space.hpp"

namespace kelpie {

// Whether any scan has been mapped.
bool HasMap(const MissionResults& results);

// The files that docs/mission-files.md describes. Equal results give equal bytes. Throws
// InputError where nothing has been mapped.
std::vector<NamedFile> MissionFiles(const MissionResults& results);

// One line of `t x y z qx qy qz qw` for each pose.
std::string FormatTum(std::span<const StampedPose> poses, std::span<const Stance> stances = {});

// The two files of a ROS map_server map.
std::string FormatMapYaml(const GridFrame& frame, std::string_view image);
std::string FormatMapPgm(const Grid& map);

}  // namespace kelpie
