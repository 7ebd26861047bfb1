#pragma once

#include <optional>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/resting_plane.hpp"
#include "sensors/sim/terrain.hpp"

namespace kelpie {

// What rough ground has done to the robot.
struct Mishaps {
  int falls = 0;
  int tip_overs = 0;
  int slips = 0;  // Spells in which the tracks lost over a third of their travel.
  int times_stuck = 0;
};

// A tracked base on terrain: a rigid plate that rests on the ground under it, climbs edges up to a
// limit, loses grip uphill and slides on side slopes. It has no momentum.
class Chassis {
 public:
  struct Flippers {
    double length_m = 0;  // Behind the tracks. Zero where there are none.
    double angle_rad = kPi / 2;
  };

  // `terrain` must outlive it.
  Chassis(const Terrain& terrain, const Body& body, const Pose2& start);

  // Where the tracks take it from `pose`, if nothing is in the way.
  Pose2 Slide(const Pose2& pose, Twist twist, double duration_s) const;

  // Whether it would meet an edge that it cannot climb, or an overhang, on moving there.
  bool IsBlockedAt(const Pose2& pose) const;

  // Once for each tick, with the pose that it has come to and the tracks' speed.
  void Settle(const Pose2& pose, double speed_mps, const Flippers& flippers, double duration_s);

  Stance stance() const { return actual_.ToStance(); }
  bool overturned() const { return mishaps_.tip_overs > 0; }
  const Mishaps& mishaps() const { return mishaps_; }

 private:
  RestingPlane RestAt(const Pose2& pose) const;
  double Grip(double speed_mps) const;
  void NoteFall(const RestingPlane& next);
  void NoteGrip(double speed_mps, double duration_s);

  const Terrain& terrain_;
  Body body_;
  std::vector<Vec2> underside_;
  Flippers flippers_;
  RestingPlane rest_;
  RestingPlane actual_;  // On its way to rest_.
  Mishaps mishaps_;
  double since_fall_s_ = INFINITY;
  bool slipping_ = false;
  double spinning_s_ = 0;
};

}  // namespace kelpie
