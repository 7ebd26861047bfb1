#pragma once

// A world of walls without thickness, and a robot in it whose every fault can be chosen.

#include <vector>

#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/support/random.hpp"

namespace kelpie::test {

struct WallWorld {
  struct Wall {
    Vec2 from;
    Vec2 to;
  };

  WallWorld& Line(Vec2 from, Vec2 to);
  WallWorld& Box(Vec2 low, Vec2 high);
  WallWorld& Post(Vec2 centre, double side_m);

  // The share of the map's occupied cells that lie within 12 cm of a wall; 0 where it has none.
  double ShareOnWalls(const Grid& map) const;

  std::vector<Wall> walls;
};

// 8 m by 6 m about the origin, with no symmetry.
WallWorld FurnishedRoom();

// How many cells with their centres in the rectangle are occupied.
int CountOccupied(const Grid& map, Vec2 low, Vec2 high);

// What the robot reports in a tenth of a second.
struct Readings {
  LaserScan scan;
  std::vector<Odometry> odometry;
};

// It starts at the origin, so the world's frame is the map's. The laser is the default robot's.
class WallRobot {
 public:
  static constexpr double kTickS = 0.1;

  Readings Move(const WallWorld& world, Twist twist);

  // The velocity that turns to `goal` and then drives there; zero once it has arrived.
  Twist Towards(Vec2 goal) const;

  const Pose2& pose() const { return pose_; }
  double now_s() const { return ticks_ * kTickS; }

  Mount mount;
  int beams = 682;
  float range_max_m = 5.6F;
  double distance_scale = 1.02;  // Of odometry.
  double turn_scale = 1.05;

 private:
  LaserScan Sweep(const WallWorld& world, Twist twist);

  int ticks_ = 0;
  Pose2 pose_;
  Pose2 counted_;
  Random random_{7};
};

}  // namespace kelpie::test
