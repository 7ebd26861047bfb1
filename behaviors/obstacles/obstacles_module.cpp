#include "behaviors/obstacles/internal/obstacles_module.hpp"

#include <utility>

#include "behaviors/situation/situation.hpp"

namespace kelpie {

ObstaclesModule::ObstaclesModule(Ports& ports, const Body& body)
    : body_(body),
      touches_(body),
      poses_(ports.ReadAll(topics::kPose)),
      dead_reckoning_(ports.ReadAll(topics::kDeadReckoning)),
      scans_(ports.ReadAll(topics::kLevelScan)),
      corrections_(ports.Read(topics::kCorrections)),
      trail_(ports.Read(topics::kTrail)),
      map_(ports.Read(topics::kMap)),
      terrain_(ports.Read(topics::kTerrain)),
      footing_(ports.Read(topics::kFooting)),
      victims_(ports.Read(topics::kVictims)),
      decision_(ports.Read(topics::kDecision)),
      earlier_(ports.Read(topics::kObstacles)),
      obstacles_(ports.Write(topics::kObstacles)) {}

void ObstaclesModule::Cycle(double now_s) {
  constexpr double kRoomEveryS = 0.5;
  static const Corrections uncorrected;
  const Sample<Corrections> latest_corrections = corrections_.Latest();
  const Corrections& corrections = latest_corrections ? *latest_corrections : uncorrected;
  if (const Sample<Obstacles> earlier = earlier_.Latest();
      !std::exchange(started_, true) && earlier) {
    for (const Touch& touch : earlier->touches) touches_.Restore(touch, corrections);
  }
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  for (const auto& at : dead_reckoning_.Drain()) odometry_.Add(at->stamp_s, at->pose);

  const Pose2 map_from_local = Corrected(corrections, now_s, Pose2{});
  const Sample<Trail> latest_trail = trail_.Latest();
  std::vector<Vec2> trail = latest_trail ? latest_trail->points : std::vector<Vec2>{};
  if (!local_.empty()) {
    const auto& [stamp_s, local] = local_.newest();
    trail.push_back(map_from_local * local.position());
    if (const std::optional<Pose2> odometry = odometry_.At(stamp_s, kPoseReachS)) {
      odometry_from_map_ = *odometry * Inverse(map_from_local * local);
    }
  }

  ReadScans(corrections);
  NoticeTouch(corrections, trail);
  Obstacles obstacles{.stamp_s = now_s,
                      .odometry_from_map = odometry_from_map_,
                      .touches = touches_.InMap(corrections)};
  AddPeople(map_from_local, obstacles);
  if (now_s >= room_due_s_) {
    MakeRoom(obstacles, trail);
    room_due_s_ = now_s + kRoomEveryS - kPeriodS / 2;
  }
  obstacles.bodies = room_.bodies;
  obstacles.limb_rooms = room_.limb_rooms;
  obstacles_.Write(std::move(obstacles));
}

void ObstaclesModule::ReadScans(const Corrections& corrections) {
  for (const auto& scan : scans_.Drain(local_)) {
    const std::optional<Pose2> start = local_.At(scan->stamp_s, kPoseReachS);
    const std::optional<Pose2> end = local_.At(scan->stamp_s + scan->sweep_s, kPoseReachS);
    if (!start || !end || scan->ranges_m.size() < 2) continue;
    people_.Add({scan.value, *start, *end});
    touches_.Add({scan.value, *start, *end}, corrections);
  }
}

void ObstaclesModule::NoticeTouch(const Corrections& corrections, std::span<const Vec2> trail) {
  const Sample<Decision> decision = decision_.Latest();
  if (!decision || local_.empty()) return;
  const auto stall = std::ranges::find(decision->flags, flags::kMotorsStalled, &FlagReport::name);
  const bool was_touching = std::exchange(is_touching_, stall != decision->flags.end());
  // An operator may push on purpose.
  if (!is_touching_ || was_touching || decision->behavior.empty()) return;
  const Sample<Footing> near = footing_.Latest();
  const Underfoot ground =
      near && !odometry_.empty() ? Underfoot(*near, odometry_.newest().pose, body_) : Underfoot();
  // On uneven ground a stall is a matter of grip, and the same way may well do at the next try.
  constexpr double kUnderTracksM = 0.1;
  if (ground.uneven_gap_m < kUnderTracksM) return;
  touches_.NoteTouch(local_.newest(), {stall->front - stall->back, stall->left - stall->right},
                     corrections, trail, ground.dark);
}

void ObstaclesModule::MakeRoom(const Obstacles& obstacles, std::span<const Vec2> trail) {
  static const TerrainMap flat;
  const Sample<Victims> victims = victims_.Latest();
  const Sample<Grid> map = map_.Latest();
  const Sample<TerrainMap> terrain = terrain_.Latest();
  if (!victims || !map) return;
  const TerrainMap* ground = terrain ? terrain.value.get() : &flat;
  room_ = rooms_.For(*victims, {body_, *map, footing_.Latest() ? ground : nullptr, trail,
                                obstacles.touches, obstacles.walkways});
}

void ObstaclesModule::AddPeople(const Pose2& map_from_local, Obstacles& obstacles) {
  constexpr double kWalkwayLifeS = 45;
  constexpr double kFootprintEveryM = 0.2;
  while (!walkways_.empty() && obstacles.stamp_s - walkways_.front().stamp_s > kWalkwayLifeS) {
    walkways_.pop_front();
  }
  for (const MovingPerson& person : people_.People()) {
    std::erase_if(walkways_, [&](const Footprint& print) {
      return print.stamp_s < obstacles.stamp_s - 1 &&
             Distance(print.local, person.position) < kFootprintEveryM;
    });
    const bool is_new = std::ranges::none_of(walkways_, [&](const Footprint& print) {
      return Distance(print.local, person.position) < kFootprintEveryM;
    });
    if (is_new) walkways_.push_back({obstacles.stamp_s, person.position});
    obstacles.people.push_back(
        {.position = map_from_local * person.position,
         .velocity_mps = Rotate(person.velocity_mps, Direction(map_from_local.yaw))});
  }
  for (const Footprint& print : walkways_)
    obstacles.walkways.push_back(map_from_local * print.local);
}

}  // namespace kelpie
