#pragma once

#include <vector>

#include "behaviors/drive/internal/outlier_filter.hpp"
#include "behaviors/drive/internal/seen_space.hpp"
#include "schemas/geometry/body.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// The obstacles within reach of the robot: what the laser sees now, and what it saw where it is now
// blind; and where it has not looked. It needs no map, so a stalled mapper cannot blind it.
class Surroundings {
 public:
  explicit Surroundings(const Body& body);

  // Dead reckoning, which moves the remembered points. Give it before the scan of the same time.
  void Add(const Odometry& odometry);
  void Add(const LaserScan& scan);

  // In the robot's frame at the newest odometry.
  std::vector<Vec2> Points() const { return PointsFrom({}); }

  // These are in the frame of the robot once it has moved on from there by `lead`.
  std::vector<Vec2> PointsFrom(const Pose2& lead) const { return SeenFrom(lead, points_); }
  std::vector<Vec2> UnseenFrom(const Pose2& lead) const { return SeenFrom(lead, seen_.unseen()); }
  std::vector<Vec2> EcholessFrom(const Pose2& lead) const {
    return SeenFrom(lead, seen_.echoless());
  }

  double reach_m() const { return reach_m_; }

  // How far the robot can reverse over ground that it has lately seen or stood on, and whose
  // obstacles are still among the points.
  double RetreatM() const;

 private:
  Pose2 PoseNow() const { return odometry_.empty() ? Pose2{} : odometry_.newest().pose; }
  void Forget(const LaserScan& scan, const Pose2& start, const Pose2& end);
  void Remember(const LaserScan& scan, const Pose2& start, const Pose2& end);
  std::vector<Vec2> SeenFrom(const Pose2& lead, const std::vector<Vec2>& places) const;

  Body body_;
  double reach_m_;
  PoseHistory odometry_{/*span_s=*/1};
  OutlierFilter outliers_;
  std::vector<Vec2> points_;  // In the frame of dead reckoning.
  SeenSpace seen_;
  bool has_looked_ = false;
};

}  // namespace kelpie
