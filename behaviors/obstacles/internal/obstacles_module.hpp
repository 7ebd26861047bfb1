#pragma once

#include <deque>

#include "behaviors/obstacles/internal/people_tracker.hpp"
#include "behaviors/obstacles/internal/touch_memory.hpp"
#include "behaviors/obstacles/internal/victim_room.hpp"
#include "buffers/modules/module.hpp"
#include "mapping/pose/posed_queue.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {

// Keeps `obstacles`: what the robot has touched, the room that victims need, and moving people.
// Where that buffer holds a value at its first cycle, as in a resumed mission, it keeps the
// touches.
class ObstaclesModule : public Module {
 public:
  static constexpr double kPeriodS = 0.1;

  ObstaclesModule(Ports& ports, const Body& body);
  void Cycle(double now_s) override;

 private:
  struct Footprint {
    double stamp_s;
    Vec2 local;
  };

  void ReadScans(const Corrections& corrections);
  void NoticeTouch(const Corrections& corrections, std::span<const Vec2> trail);
  void MakeRoom(const Obstacles& obstacles, std::span<const Vec2> trail);
  void AddPeople(const Pose2& map_from_local, Obstacles& obstacles);

  Body body_;
  PoseHistory local_{/*span_s=*/3};
  PoseHistory odometry_{/*span_s=*/3};
  PeopleTracker people_;
  std::deque<Footprint> walkways_;
  TouchMemory touches_;
  VictimRooms rooms_;
  VictimRoom room_;
  double room_due_s_ = 0;
  Pose2 odometry_from_map_;
  bool is_touching_ = false;
  bool started_ = false;

  Queue<Pose> poses_;
  Queue<Odometry> dead_reckoning_;
  PosedQueue<LaserScan> scans_;
  Reader<Corrections> corrections_;
  Reader<Trail> trail_;
  Reader<Grid> map_;
  Reader<TerrainMap> terrain_;
  Reader<Footing> footing_;
  Reader<Victims> victims_;
  Reader<Decision> decision_;
  Reader<Obstacles> earlier_;
  Writer<Obstacles> obstacles_;
};

}  // namespace kelpie
