#include "servers/campaign/faults.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <optional>
#include <vector>

namespace kelpie {
namespace {

// How soon the base's command must be zero. docs/faults.md gives the reasons.
constexpr double kLostSensorS = 0.5;
constexpr double kLostDepthCameraS = 2;
constexpr double kLyingLaserS = 1.5;
constexpr double kLyingOdometryS = 3;
constexpr double kLostFastModuleS = 1;
constexpr double kLostObstaclesS = 2;
constexpr double kLostMapperOrRouteS = 3;
constexpr double kLostMissionS = 6;
constexpr double kLostLinkS = 2;

using StopWithin = std::optional<double>;
constexpr StopWithin kCarryOn;

struct PartRule {
  std::string_view name;
  StopWithin when_lost;
};

constexpr auto kDeviceRules = std::to_array<PartRule>({
    {"front_laser", kLostSensorS},
    {"inclined_laser", kLostSensorS},
    {"base", kLostSensorS},
    {"gyro", kLostSensorS},
    {"depth_camera", kLostDepthCameraS},
    {"head", kCarryOn},
    {"flippers", kCarryOn},
    {"thermal_camera", kCarryOn},
    {"color_camera", kCarryOn},
    {"co2_sensor", kCarryOn},
});

// The modules that serve no device.
constexpr auto kModuleRules = std::to_array<PartRule>({
    {"heat", kCarryOn},
    {"motion", kCarryOn},
    {"co2", kCarryOn},
    {"codes", kCarryOn},
    {"dead_reckoning", kLostFastModuleS},
    {"levelling", kCarryOn},
    {"level_scan", kLostMapperOrRouteS},
    {"mapper", kLostMapperOrRouteS},
    {"volume/mapper", kCarryOn},
    {"pose", kLostFastModuleS},
    {"terrain", kLostFastModuleS},
    {"traction", kCarryOn},
    {"obstacles", kLostObstaclesS},
    {"coverage", kCarryOn},
    {"findings", kCarryOn},
    {"mission", kLostMissionS},
    {"route", kLostMapperOrRouteS},
    {"gaze", kCarryOn},
    {"behavior", kLostFastModuleS},
    {"drive", kLostFastModuleS},
    {"health", kCarryOn},
    {"equipment", kCarryOn},
});

class FaultList {
 public:
  FaultList() {
    using enum Fault::Source;
    for (const auto& [name, stop] : kDeviceRules) {
      Add(device, name, "drop_out", stop, Said(name, "it has gone silent"));
      Add(device, name, "garbage", stop, Said(name, "its readings make no sense"));
      AddModule(name, stop);
    }
    AddLies();
    for (const auto& [name, stop] : kModuleRules) AddModule(name, stop);
    Add(link, "link", "continue", kCarryOn, "the link is lost");
    Add(link, "link", "home", kCarryOn, "the link is lost");
    Add(link, "link", "wait", kLostLinkS, "the link is lost");
    Add(disk, "disk", "full", kCarryOn, "cannot record");
  }

  std::span<const Fault> faults() const { return faults_; }

 private:
  void AddLies() {
    using enum Fault::Shows;
    const auto lie = [&](std::string_view part, std::string_view kind, StopWithin stop,
                         Fault::Shows shows, std::string_view named_by) {
      Add(Fault::Source::device, part, kind, stop, named_by).shows = shows;
    };
    const auto freeze = [&](std::string_view part, StopWithin stop, Fault::Shows shows) {
      lie(part, "freeze", stop, shows, Said(part, "its readings are frozen"));
    };
    constexpr std::string_view kInclined = "inclined_laser: |inclined laser";
    freeze("front_laser", kLyingLaserS, in_motion);
    lie("front_laser", "blind", kLyingLaserS, in_comparison, "the laser has lost the walls");
    lie("front_laser", "stretch", kLyingLaserS, in_comparison, "the laser has lost the walls");
    lie("front_laser", "smear", kCarryOn, in_comparison, "the laser is blind ahead");
    freeze("inclined_laser", kLyingLaserS, in_motion);
    lie("inclined_laser", "blind", kLyingLaserS, in_comparison, kInclined);
    lie("inclined_laser", "stretch", kLyingLaserS, in_comparison, kInclined);
    lie("inclined_laser", "smear", kCarryOn, in_comparison, kInclined);
    lie("base", "freeze", kLyingOdometryS, in_motion, "base");
    lie("base", "jump", kCarryOn, by_itself, "base: its position jumped");
    lie("base", "stretch", kCarryOn, in_travel, "count more than the laser sees");
    lie("base", "slip", kCarryOn, in_travel, "the tracks slip");
    freeze("gyro", kCarryOn, in_turns);
    lie("gyro", "jump", kCarryOn, by_itself, "gyro: its heading jumped");
    lie("gyro", "spin", kCarryOn, in_comparison, "gyro");
    freeze("depth_camera", kCarryOn, in_motion);
    lie("depth_camera", "blind", kCarryOn, in_comparison, "depth_camera: |depth camera");
    lie("head", "freeze", kCarryOn, in_head_motion, "head: it does not follow its commands");
    lie("flippers", "freeze", kCarryOn, in_flipper_motion, "flippers: |the flippers do not follow");
    freeze("thermal_camera", kCarryOn, by_itself);
    freeze("color_camera", kCarryOn, in_turns);
    freeze("co2_sensor", kCarryOn, never);
  }

  void AddModule(std::string_view name, StopWithin stop) {
    const bool can_be_quoted = name != "health";  // Nobody gathers the gatherer's complaint.
    Add(Fault::Source::module, name, "stall", stop, can_be_quoted ? Said(name, "stalled") : name);
    Add(Fault::Source::module, name, "throw", stop,
        can_be_quoted ? Said(name, "a planted fault") : name);
  }

  Fault& Add(Fault::Source source, std::string_view part, std::string_view kind, StopWithin stop,
             std::string_view named_by) {
    Fault fault{source, part, kind, stop ? Fault::Duty::stop : Fault::Duty::carry_on, named_by};
    if (stop) fault.stop_within_s = *stop;
    return faults_.emplace_back(fault);
  }

  // As the status quotes a module's complaint.
  std::string_view Said(std::string_view part, std::string_view complaint) {
    return words_.emplace_back(std::string(part) + ": " + std::string(complaint));
  }

  std::deque<std::string> words_;
  std::vector<Fault> faults_;
};

}  // namespace

bool Fault::LosesDrivingSensor() const {
  const auto* const rule = std::ranges::find(kDeviceRules, part, &PartRule::name);
  return rule != kDeviceRules.end() && rule->when_lost == kLostSensorS &&
         (source == Source::module || kind == "drop_out" || kind == "garbage");
}

bool Fault::Hides(const Fault& other) const {
  if (part == other.part) return false;
  // The one gathers the modules' complaints, and the other writes the status.
  if (part == "health") return other.source != Source::link;
  if (part == "drive")
    return other.source == Source::link || other.part == "health" ||
           other.shows != Shows::by_itself;
  if (other.shows == Shows::by_itself) return false;
  constexpr auto kWitnesses =
      std::to_array<std::string_view>({"front_laser", "base", "gyro", "head", "traction"});
  return duty == Duty::stop || std::ranges::count(kWitnesses, part) > 0;
}

std::span<const Fault> AllFaults() {
  static const FaultList list;
  return list.faults();
}

}  // namespace kelpie
