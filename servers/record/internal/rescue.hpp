#pragma once

#include <filesystem>
#include <optional>

#include "mapping/exports/mission_results.hpp"

namespace kelpie {

// For a mission whose own folder has not taken its files: prints the victims, and writes to a new
// folder in $TMPDIR, $HOME, /var/tmp, /tmp or /dev/shm all the files, or else those that are small
// enough. Returns where they are, or nothing.
std::optional<std::filesystem::path> RescueResults(const MissionResults& results);

}  // namespace kelpie
