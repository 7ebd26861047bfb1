#include "servers/record/internal/rescue.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>

#include "mapping/exports/mission_files.hpp"
#include "mapping/victims/internal/stated_distance.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

void PrintVictims(const Victims& victims) {
  if (std::ranges::count(victims.victims, VictimState::confirmed, &Victim::state) == 0) {
    LogInfo("No victim has been confirmed.");
  }
  for (const VictimState state : {VictimState::confirmed, VictimState::possible}) {
    for (const Victim& victim : victims.victims) {
      if (victim.state != state) continue;
      LogInfo(fmt::format(
          "Victim {}, {}: x {:.2f} m (ahead of the start), y {:.2f} m (to its left), z {:.2f} m, "
          "within {:.1f} m",
          victim.id, msg::EnumNameVictimState(state), victim.position.x, victim.position.y,
          victim.position.z, ReportedWithinM(victim)));
    }
  }
}

std::vector<std::filesystem::path> SpareFolders() {
  std::vector<std::filesystem::path> folders;
  for (const char* variable : {"TMPDIR", "HOME"}) {
    const char* folder = std::getenv(variable);
    if (folder != nullptr && *folder != '\0') folders.emplace_back(folder);
  }
  folders.insert(folders.end(), {"/var/tmp", "/tmp", "/dev/shm"});
  return folders;
}

std::optional<std::filesystem::path> WriteToSpareFolder(std::span<const NamedFile> files) {
  for (const std::filesystem::path& parent : SpareFolders()) {
    std::string folder = parent / "kelpie-mission-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) continue;
    try {
      WriteFiles(folder, files);
      return folder;
    } catch (const std::exception&) {
      std::error_code ignored;
      std::filesystem::remove(folder, ignored);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::filesystem::path> RescueResults(const MissionResults& results) {
  PrintVictims(results.victims);
  std::vector<NamedFile> files = MissionFiles(results);
  std::ranges::sort(files, {}, [](const NamedFile& file) { return file.bytes.size(); });
  for (; !files.empty(); files.pop_back()) {
    if (auto folder = WriteToSpareFolder(files)) return folder;
    LogWarning(fmt::format("no folder has room for {}", files.back().name));
  }
  return std::nullopt;
}

}  // namespace kelpie
