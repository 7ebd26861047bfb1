#pragma once

#include <deque>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// The obstacles within reach of the robot: what the laser sees now, and what it saw where it is now
// blind. It needs no map, so a stalled mapper cannot blind it.
class Surroundings {
 public:
  explicit Surroundings(const Body& body);

  // Dead reckoning, which moves the remembered points. Give it before the scan of the same time.
  void Add(const Odometry& odometry);
  void Add(const LaserScan& scan);

  // In the robot's frame at the newest odometry.
  std::vector<Vec2> Points() const;

  // How far the robot can reverse over ground that it has lately seen or stood on, and whose
  // obstacles are still among the points.
  double RetreatM() const;

 private:
  // An earlier scan, kept to tell what is behind the robot.
  struct Glance {
    Pose2 pose;
    LaserScan scan;
  };

  Pose2 PoseNow() const { return odometry_.empty() ? Pose2{} : odometry_.newest().pose; }
  void Forget(const LaserScan& scan, const Pose2& start, const Pose2& end);
  void Remember(const LaserScan& scan, const Pose2& start, const Pose2& end);
  void KeepGlance(const LaserScan& scan, const Pose2& pose);
  bool WasClear(Vec2 place) const;

  Body body_;
  double reach_m_;
  PoseHistory odometry_{/*span_s=*/1};
  std::vector<Vec2> points_;    // In the frame of dead reckoning, as are the glances' poses.
  std::deque<Glance> glances_;  // Newest first.
};

}  // namespace kelpie
