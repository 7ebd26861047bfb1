#pragma once

#include "behaviors/route/navigator.hpp"
#include "buffers/modules/module.hpp"
#include "mapping/pose/posed_queue.hpp"
#include "mapping/terrain/level_scan.hpp"
#include "schemas/geometry/pose_history.hpp"

namespace kelpie {

// Turns the mission's goal into a path for the behaviour level. Without a fresh goal, map and pose
// it orders a hold.
class RouteLevel : public Module {
 public:
  static constexpr double kPeriodS = 0.25;

  RouteLevel(Ports& ports, const RouteOptions& options);

  void Cycle(double now_s) override;

 private:
  std::vector<Vec2> UnmappedObstacles(const Grid& map, const Obstacles* obstacles,
                                      std::span<const Vec2> driven);

  Body body_;
  Navigator navigator_;
  PoseHistory local_{/*span_s=*/2};
  std::uint64_t map_sequence_ = 0;

  Reader<RouteCommand> route_command_;
  Reader<Grid> map_;
  Queue<Pose> poses_;
  PosedQueue<LaserScan, LevelScanReader> scan_;
  Reader<TerrainMap> terrain_;
  Reader<Annotations> annotations_;
  Reader<Decision> decision_;
  Reader<Obstacles> obstacles_;
  Reader<Trail> trail_;
  Writer<BehaviorCommand> behavior_command_;
  Writer<RouteStatus> route_status_;
};

}  // namespace kelpie
