#include "behaviors/route_level.hpp"

#include <utility>

#include "mapping/views/walls.hpp"
#include "schemas/messages/beams.hpp"

namespace kelpie {

RouteLevel::RouteLevel(Ports& ports, const RouteOptions& options)
    : navigator_(options),
      route_command_(ports.Read(topics::kRouteCommand)),
      map_(ports.Read(topics::kMap)),
      poses_(ports.ReadAll(topics::kPose)),
      scan_(LevelScanReader(ports)),
      terrain_(ports.Read(topics::kTerrain)),
      annotations_(ports.Read(topics::kAnnotations)),
      decision_(ports.Read(topics::kDecision)),
      behavior_command_(ports.Write(topics::kBehaviorCommand)),
      route_status_(ports.Write(topics::kRouteStatus)) {}

void RouteLevel::Cycle(double now_s) {
  constexpr double kInputLifeS = 5;
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  const Sample<RouteCommand> command = route_command_.Latest();
  const Sample<Grid> map = map_.Latest();
  if (command.AgeS(now_s) > kInputLifeS) {
    behavior_command_.Write({.purpose = "the mission level is silent"});
    return;
  }
  if (map.AgeS(now_s) > kInputLifeS || local_.empty()) {
    const bool roams = command->motion == Motion::roam;  // That needs no map.
    behavior_command_.Write({.motion = roams ? Motion::roam : Motion::hold,
                             .purpose = roams ? command->purpose : "the mapper gives no map"});
    return;
  }

  const Sample<Annotations> annotations = annotations_.Latest();
  const Sample<Decision> decision = decision_.Latest();
  navigator_.Step(
      {.now_s = now_s,
       .command = *command,
       .map = *map,
       .map_is_new = std::exchange(map_sequence_, map.sequence) != map.sequence,
       .robot = map->map_from_local * local_.newest().pose.position(),
       .unmapped_obstacles = UnmappedObstacles(*map),
       .keep_out_zones = annotations ? annotations->keep_out_zones : std::vector<KeepOutZone>{},
       .decision = decision.value.get(),
       .heading_rad = (map->map_from_local * local_.newest().pose).yaw,
       .terrain = terrain_.Latest().value});
  behavior_command_.Write(navigator_.command());
  route_status_.Write(navigator_.status());
}

// Echoes close to a mapped wall are left out: their noise would narrow every door.
std::vector<Vec2> RouteLevel::UnmappedObstacles(const Grid& map) {
  constexpr double kRangeM = 3;
  const Sample<LaserScan> scan = scan_.Newest(local_);
  if (!scan) return {};
  const std::optional<Pose2> start = local_.At(scan->stamp_s, kPoseReachS);
  const std::optional<Pose2> end = local_.At(scan->stamp_s + scan->sweep_s, kPoseReachS);
  if (!start || !end) return {};

  std::vector<Vec2> obstacles;
  for (std::size_t beam = 0; beam < scan->ranges_m.size(); ++beam) {
    if (!IsEcho(*scan, scan->ranges_m[beam]) || scan->ranges_m[beam] > kRangeM) continue;
    const Pose2 local = Interpolate(*start, *end, 1.0 * beam / scan->ranges_m.size());
    const Vec2 place = map.map_from_local * (local * BeamEnd(*scan, beam));
    if (!IsNearObstacle(map, place)) obstacles.push_back(place);
  }
  return obstacles;
}

}  // namespace kelpie
