#pragma once

#include <string>

namespace kelpie {

struct MissionResults;

// The service of a buffer server that replies with ZipMissionFiles().
inline constexpr const char* kMissionFilesService = "mission_files";

// The mission's files as one zip archive. Throws InputError where nothing has been mapped.
std::string ZipMissionFiles(const MissionResults& results);

}  // namespace kelpie
