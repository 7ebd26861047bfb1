#include "behaviors/mission_level.hpp"

#include <utility>

#include "behaviors/situation/situation.hpp"

namespace kelpie {
namespace {

template <class Message>
const Message& OrEmpty(const Sample<Message>& sample) {
  static const Message empty;
  return sample ? *sample : empty;
}

bool IsHeld(const Decision& decision) {
  return std::ranges::any_of(decision.flags, [](const FlagReport& flag) {
    return flag.name == flags::kStaleSensor || flag.name == flags::kMotionMismatch;
  });
}

}  // namespace

MissionLevel::MissionLevel(Ports& ports, const MissionOptions& options, const DangerOptions& danger,
                           const Body& body)
    : mission_(options, danger, body),
      mission_command_(ports.Read(topics::kMissionCommand)),
      earlier_status_(ports.Read(topics::kMissionStatus)),
      map_(ports.Read(topics::kMap)),
      coverage_(ports.Read(topics::kCoverage)),
      terrain_(ports.Read(topics::kTerrain)),
      blind_spots_(ports.Read(topics::kBlindSpots)),
      pose_(ports.Read(topics::kPose)),
      corrections_(ports.Read(topics::kCorrections)),
      victims_(ports.Read(topics::kVictims)),
      annotations_(ports.Read(topics::kAnnotations)),
      route_status_(ports.Read(topics::kRouteStatus)),
      odometry_(ports.Read(topics::kOdometry)),
      obstacles_(ports.Read(topics::kObstacles)),
      decision_(ports.Read(topics::kDecision)),
      route_command_(ports.Write(topics::kRouteCommand)),
      mission_status_(ports.Write(topics::kMissionStatus)) {}

void MissionLevel::Cycle(double now_s) {
  if (!std::exchange(started_, true)) mission_.Restore(OrEmpty(earlier_status_.Latest()), now_s);

  const Sample<Grid> map = map_.Latest();
  const Sample<Pose> pose = pose_.Latest();
  // The first maps hold too few scans to show any floor, and a search of them would end at once.
  constexpr std::uint64_t kFirstUsefulMap = 2;
  if (map.sequence < kFirstUsefulMap || !pose) {
    route_command_.Write({.purpose = "waiting for a map"});
    mission_status_.Write(mission_.status());
    return;
  }

  const Sample<Grid> coverage = coverage_.Latest();
  const Sample<Corrections> corrections = corrections_.Latest();
  const Sample<Victims> victims = victims_.Latest();
  const Sample<RouteStatus> route = route_status_.Latest();
  const Sample<Odometry> odometry = odometry_.Latest();
  mission_.Step(
      OrEmpty(mission_command_.Latest()),
      {.now_s = now_s,
       .map = *map,
       .coverage = coverage.value.get(),
       .robot = map->map_from_local * pose->local,
       .corrections = OrEmpty(corrections),
       .victims = OrEmpty(victims),
       .hazards = {OrEmpty(route).blocked_spots, OrEmpty(annotations_.Latest()).keep_out_zones,
                   /*may_cross_unknown=*/false, terrain_.Latest().value, obstacles_.Latest().value},
       .route = OrEmpty(route),
       .battery_charge = OrEmpty(odometry).battery_charge,
       .blind_spots = blind_spots_.Latest().value,
       .coverage_age_s = coverage ? coverage.AgeS(now_s) : 0,
       .is_held = IsHeld(OrEmpty(decision_.Latest()))});
  route_command_.Write(mission_.route_command());
  mission_status_.Write(mission_.status());
}

}  // namespace kelpie
