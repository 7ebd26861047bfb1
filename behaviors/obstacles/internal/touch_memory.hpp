#pragma once

#include <deque>
#include <span>
#include <vector>

#include "behaviors/obstacles/internal/posed_scan.hpp"
#include "schemas/geometry/body.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/obstacles.hpp"

namespace kelpie {

// What the robot has run into although no sensor showed it, for the rest of the mission. A base
// does not say where it was touched, so the whole leading edge counts. Something black is also
// taken to fill its visual hull: the space about it that no beam with an echo has crossed.
class TouchMemory {
 public:
  explicit TouchMemory(const Body& body) : body_(body) {}

  // Carves the hulls.
  void Add(const PosedScan& view, const Corrections& corrections);

  // The robot, at `local`, was stopped in this motion. `trail` is in the map frame. `dark` is in
  // the robot's, and is where the depth camera has had no echo.
  void NoteTouch(const StampedPose& local, Twist motion, const Corrections& corrections,
                 std::span<const Vec2> trail, std::span<const Vec2> dark);

  // Takes over those of an earlier run.
  void Restore(const Touch& touch, const Corrections& corrections);

  std::vector<Touch> InMap(const Corrections& corrections) const;

 private:
  // In the local frame of its moment.
  struct Entry {
    double stamp_s = 0;
    Vec2 position;
    std::vector<Vec2> edge;
    std::vector<Cell> hull;
    std::vector<Vec2> hull_rim;
  };

  std::vector<Vec2> LeadingEdge(Twist motion) const;
  bool IsExplained(const Pose2& local, std::span<const Vec2> edge) const;
  std::vector<Cell> HullAt(const Pose2& local, std::span<const Vec2> edge) const;

  Body body_;
  std::deque<PosedScan> views_;  // Newest first.
  PosedScan newest_;
  std::vector<Entry> entries_;
};

}  // namespace kelpie
