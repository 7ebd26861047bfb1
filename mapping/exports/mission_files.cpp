#include "mapping/exports/mission_files.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "mapping/exports/geotiff.hpp"
#include "mapping/exports/ground_hazards.hpp"
#include "mapping/exports/league_cloud.hpp"
#include "mapping/exports/league_objects.hpp"
#include "mapping/exports/league_picture.hpp"
#include "mapping/report/report.hpp"
#include "mapping/report/text.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

std::string FormatVictimsCsv(const Victims& victims) {
  std::string csv =
      "id,state,x,y,z,time_s,decided_s,uncertainty_m,temperature_c,reviewed,evidence\n";
  for (const Victim& victim : victims.victims) {
    csv +=
        fmt::format("{},{},{:.3f},{:.3f},{:.3f},{:.1f},{:.1f},{:.2f},{},{},{}\n", victim.id,
                    msg::EnumNameVictimState(victim.state), victim.position.x, victim.position.y,
                    victim.position.z, victim.first_seen_s, victim.decided_s, victim.uncertainty_m,
                    victim.temperature_c == 0 ? "" : fmt::format("{:.1f}", victim.temperature_c),
                    victim.reviewed ? "yes" : "no",
                    CsvText(fmt::format("{}", fmt::join(victim.evidence, "; "))));
  }
  return csv;
}

Grid WithHazardsOccupied(Grid map, const GroundHazards& hazards) {
  constexpr std::uint8_t kSurelyOccupied = 100;
  for (int index = 0; index < std::ssize(map.cells); ++index) {
    if (IsFree(map.cells[index]) &&
        hazards.At(map.frame.Centre(map.frame.CellOf(index))) != GroundHazard::none) {
      map.cells[index] = kSurelyOccupied;
    }
  }
  return map;
}

}  // namespace

// With a free_thresh any higher, ROS would read the grey of unknown cells as free.
std::string FormatMapYaml(const GridFrame& frame, std::string_view image) {
  return fmt::format(
      "image: {}\nmode: trinary\nresolution: {}\norigin: [{:.6f}, {:.6f}, 0.0]\nnegate: 0\n"
      "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
      image, frame.resolution_m, frame.origin.x, frame.origin.y);
}

std::string FormatMapPgm(const Grid& map) {
  constexpr std::uint8_t kOccupiedGrey = 0;
  constexpr std::uint8_t kUnknownGrey = 205;
  constexpr std::uint8_t kFreeGrey = 254;
  std::string pgm = fmt::format("P5\n{} {}\n255\n", map.frame.width, map.frame.height);
  pgm.reserve(pgm.size() + map.cells.size());
  for (int y = map.frame.height - 1; y >= 0; --y) {
    for (int x = 0; x < map.frame.width; ++x) {
      const std::uint8_t cell = ValueAt(map, {x, y});
      const std::uint8_t known_grey = IsFree(cell) ? kFreeGrey : kOccupiedGrey;
      pgm += static_cast<char>(IsFree(cell) || IsOccupied(cell) ? known_grey : kUnknownGrey);
    }
  }
  return pgm;
}

std::string FormatTum(std::span<const StampedPose> poses, std::span<const Stance> stances) {
  std::string text;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const auto& [stamp_s, pose] = poses[i];
    const Vec2 yaw = Direction(pose.yaw / 2);
    text += fmt::format("{:.6f} {:.5f} {:.5f} ", stamp_s, pose.x, pose.y);
    if (i >= stances.size() || stances[i] == Stance{}) {
      text += fmt::format("0 0 0 {:.7f} {:.7f}\n", yaw.y, yaw.x);
      continue;
    }
    const Vec2 roll = Direction(stances[i].roll_rad / 2);
    const Vec2 pitch = Direction(stances[i].pitch_rad / 2);
    const Vec2 xy = Rotate({roll.y * pitch.x, roll.x * pitch.y}, yaw);
    const Vec2 wz = Rotate({roll.x * pitch.x, -roll.y * pitch.y}, yaw);
    text += fmt::format("{:.5f} {:.7f} {:.7f} {:.7f} {:.7f}\n", stances[i].height_m, xy.x, xy.y,
                        wz.y, wz.x);
  }
  return text;
}

bool HasMap(const MissionResults& results) {
  return std::ranges::any_of(results.map.cells, [](auto cell) { return cell != kUnknownCell; });
}

std::vector<NamedFile> MissionFiles(const MissionResults& results) {
  if (!HasMap(results)) {
    throw InputError(results.name, "there is no map to write, because no scan has been mapped");
  }
  std::vector<NamedFile> files;
  files.push_back({"map.yaml", FormatMapYaml(results.map.frame, "map.pgm")});
  files.push_back({"map.pgm", FormatMapPgm(results.map)});
  // A pit is no wall by which to localise, so whoever plans a way gets a map of their own.
  if (const GroundHazards hazards(results.terrain, results.trajectory); !hazards.cells().empty()) {
    files.push_back({"drivable.yaml", FormatMapYaml(results.map.frame, "drivable.pgm")});
    files.push_back({"drivable.pgm", FormatMapPgm(WithHazardsOccupied(results.map, hazards))});
  }
  files.push_back({"map.tif", EncodeGeoTiff(DrawLeaguePicture(results))});
  files.push_back({"trajectory.tum", FormatTum(results.trajectory)});
  files.push_back({"victims.csv", FormatVictimsCsv(results.victims)});
  files.push_back({"report.html", FormatReport(results)});
  files.push_back(LeagueObjects(results));
  if (const Bytes& octree = results.volume.octree; !octree.empty()) {
    files.push_back({"map.bt", {octree.begin(), octree.end()}});
    files.push_back(LeagueCloud(results));
  }
  return files;
}

}  // namespace kelpie
