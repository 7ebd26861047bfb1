#include "servers/record/mission_folder.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include <fmt/chrono.h>

#include "buffers/dump/format.hpp"
#include "buffers/dump/io/output_file.hpp"
#include "mapping/exports/output_folder.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {

namespace fs = std::filesystem;

bool IsMissionFile(std::string_view name) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {kDumpFileName, "map.yaml", "map.pgm", "map.tif", "drivable.yaml", "drivable.pgm",
       "trajectory.tum", "victims.csv", "report.html", "map.bt", "truth.tum", "score.json"});
  return std::ranges::count(kNames, name) > 0 || name.ends_with("pois.csv") ||
         name.ends_with("map.ply");
}

void CheckMissionFolder(const fs::path& folder) {
  CheckFolderWritable(folder);
  if (IsBeingWritten(folder / kDumpFileName) || IsBeingWritten(folder / kTentativeDumpName)) {
    throw InputError(folder,
                     "a running robot is recording there. Stop it, or choose another folder");
  }
}

void MakeRoomForMission(const fs::path& folder) {
  CheckMissionFolder(folder);
  fs::create_directories(folder);
  SetEarlierMissionAside(folder);
}

void SetEarlierMissionAside(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const fs::path& path : fs::directory_iterator(folder)) {
    if (IsMissionFile(path.filename().string())) files.push_back(path);
  }
  if (files.empty()) return;

  fs::path aside;
  for (int number = 1; aside.empty() || fs::exists(fs::symlink_status(aside)); ++number) {
    aside = folder / fmt::format("earlier-{}", number);
  }
  fs::create_directory(aside);
  for (const fs::path& file : files) RenameDurably(file, aside / file.filename());
  LogInfo(fmt::format("The mission that was in {} is now in {}", folder.string(), aside.string()));
}

fs::path NewMissionFolder() {
  const std::string stem =
      fmt::format("missions/{:%Y-%m-%d_%H-%M-%S}", fmt::localtime(std::time(nullptr)));
  fs::path folder = stem;
  std::error_code ignored;
  // A robot without a battery for its clock starts at the same time every day.
  for (int number = 2; fs::exists(folder, ignored); ++number) {
    folder = fmt::format("{}_{}", stem, number);
  }
  return folder;
}

std::string WallClockTime() {
  return fmt::format("{:%Y-%m-%dT%H:%M:%S%z}", fmt::localtime(std::time(nullptr)));
}

}  // namespace kelpie
