#pragma once

#include <filesystem>
#include <string_view>

namespace kelpie {

// The dump of a resumed mission, until it is ready to take the earlier one's place.
inline constexpr const char* kTentativeDumpName = ".mission.mcap.resuming";

// Whether a mission leaves a file of this name in its folder.
bool IsMissionFile(std::string_view name);

// Throws InputError where the folder cannot be written, or a running robot records into it.
void CheckMissionFolder(const std::filesystem::path& folder);

// Moves the files of a mission, together, to the first free one of earlier-1/, earlier-2/ and so
// on.
void SetEarlierMissionAside(const std::filesystem::path& folder);

// Checks the folder, makes it if need be, and sets aside a mission that is in it.
void MakeRoomForMission(const std::filesystem::path& folder);

// A folder named after the local date and time, under missions/.
std::filesystem::path NewMissionFolder();

// Now, as in "2026-07-02T14:05:00+0200".
std::string WallClockTime();

}  // namespace kelpie
