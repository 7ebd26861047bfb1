#include "behaviors/route_level.hpp"

#include <utility>

#include "behaviors/drive/internal/outlier_filter.hpp"
#include "behaviors/obstacles/internal/lane.hpp"
#include "mapping/views/walls.hpp"
#include "schemas/messages/beams.hpp"

namespace kelpie {

RouteLevel::RouteLevel(Ports& ports, const RouteOptions& options)
    : body_(options.body),
      navigator_(options),
      route_command_(ports.Read(topics::kRouteCommand)),
      map_(ports.Read(topics::kMap)),
      poses_(ports.ReadAll(topics::kPose)),
      scan_(LevelScanReader(ports)),
      terrain_(ports.Read(topics::kTerrain)),
      annotations_(ports.Read(topics::kAnnotations)),
      decision_(ports.Read(topics::kDecision)),
      obstacles_(ports.Read(topics::kObstacles)),
      trail_(ports.Read(topics::kTrail)),
      behavior_command_(ports.Write(topics::kBehaviorCommand)),
      route_status_(ports.Write(topics::kRouteStatus)) {}

void RouteLevel::Cycle(double now_s) {
  constexpr double kInputLifeS = 5;
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  const Sample<RouteCommand> command = route_command_.Latest();
  const Sample<Grid> map = map_.Latest();
  if (command.AgeS(now_s) > kInputLifeS) {
    behavior_command_.Write({.purpose = "the mission level is silent", .input_is_stale = true});
    return;
  }
  if (map.AgeS(now_s) > kInputLifeS || local_.empty()) {
    const bool roams = command->motion == Motion::roam;  // That needs no map.
    behavior_command_.Write({.motion = roams ? Motion::roam : Motion::hold,
                             .purpose = roams ? command->purpose : "the mapper gives no map",
                             .input_is_stale = !roams});
    return;
  }

  const Sample<Annotations> annotations = annotations_.Latest();
  const Sample<Decision> decision = decision_.Latest();
  const Sample<Obstacles> obstacles = obstacles_.Latest();
  // The map may show someone in a door who has long gone. As a last resort the robot goes to see.
  const Sample<Trail> trail = trail_.Latest();
  const std::vector<Vec2> driven =
      trail && command->may_squeeze ? trail->points : std::vector<Vec2>{};
  navigator_.Step(
      {.now_s = now_s,
       .command = *command,
       .map = *map,
       .map_is_new = std::exchange(map_sequence_, map.sequence) != map.sequence,
       .robot = map->map_from_local * local_.newest().pose.position(),
       .unmapped_obstacles = UnmappedObstacles(*map, obstacles.value.get(), driven),
       .keep_out_zones = annotations ? annotations->keep_out_zones : std::vector<KeepOutZone>{},
       .decision = decision.value.get(),
       .heading_rad = (map->map_from_local * local_.newest().pose).yaw,
       .terrain = terrain_.Latest().value,
       .obstacles = obstacles.value,
       .driven = driven});
  behavior_command_.Write(navigator_.command());
  route_status_.Write(navigator_.status());
}

// Echoes close to a mapped wall are left out: their noise would narrow every door. So are
// those of people who walk, whom the behaviour level waits for.
std::vector<Vec2> RouteLevel::UnmappedObstacles(const Grid& map, const Obstacles* obstacles,
                                                std::span<const Vec2> driven) {
  constexpr double kRangeM = 3;
  const Sample<LaserScan> scan = scan_.Newest(local_);
  if (!scan) return {};
  const std::optional<Pose2> start = local_.At(scan->stamp_s, kPoseReachS);
  const std::optional<Pose2> end = local_.At(scan->stamp_s + scan->sweep_s, kPoseReachS);
  if (!start || !end) return {};

  std::vector<Vec2> echoes;
  for (std::size_t beam = 0; beam < scan->ranges_m.size(); ++beam) {
    if (!IsEcho(*scan, scan->ranges_m[beam]) || scan->ranges_m[beam] > kRangeM ||
        IsLoneEcho(*scan, beam))
      continue;
    const Pose2 local = Interpolate(*start, *end, 1.0 * beam / scan->ranges_m.size());
    const Vec2 place = map.map_from_local * (local * BeamEnd(*scan, beam));
    const auto is_theirs = [&](const MovingPerson& person) {
      return Distance(person.position, place) < 2 * kPersonRadiusM;
    };
    if (obstacles != nullptr && std::ranges::any_of(obstacles->people, is_theirs)) continue;
    const bool is_map_overruled =
        IsWithin(DrivenRadiusM(body_), driven, place) ||
        (obstacles != nullptr && IsWithin(kWalkwayRadiusM, obstacles->walkways, place));
    if (is_map_overruled || !IsNearObstacle(map, place)) echoes.push_back(place);
  }
  return echoes;
}

}  // namespace kelpie
