#pragma once

#include <filesystem>
#include <string_view>

namespace kelpie {

// Whether a mission leaves a file of this name in its folder.
bool IsMissionFile(std::string_view name);

// Throws InputError where the folder cannot be written, or a running robot records into it.
void CheckMissionFolder(const std::filesystem::path& folder);

// Makes the folder if need be. The files of a mission that is in it move, together, to the first
// free one of earlier-1/, earlier-2/ and so on. Throws as CheckMissionFolder() does.
void MakeRoomForMission(const std::filesystem::path& folder);

// A folder named after the local date and time, under missions/.
std::filesystem::path NewMissionFolder();

// Now, as in "2026-07-02T14:05:00+0200".
std::string WallClockTime();

}  // namespace kelpie
