#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "schemas/messages/maps.hpp"
#include "schemas/options/settings.hpp"

namespace kelpie {

// Where an arena's files come from. Both throw InputError.
struct ArenaFiles {
  std::function<Settings(const std::filesystem::path&)> settings;
  std::function<std::string(const std::filesystem::path&)> bytes;
};

ArenaFiles FilesOnDisk();

// Reads a ROS map_server file and its PNG or PGM picture. Cells are 0, 100 or unknown.
Grid LoadFloorPlan(const std::filesystem::path& path, const ArenaFiles& files = FilesOnDisk());

}  // namespace kelpie
