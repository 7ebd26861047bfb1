#pragma once

#include <optional>

#include "behaviors/situation/situation.hpp"

namespace kelpie {

// A turn on the spot and then a short straight move, forwards or back: the way past or out of a
// place that is too tight for driving in curves.
class Shuffle {
 public:
  // The one that brings the robot nearest to a point in its own frame, and to being able to face
  // it. Nothing where none helps.
  static std::optional<Shuffle> Plan(const Situation& situation, Vec2 target);

  // Nothing once it is finished, or can go no further.
  std::optional<Twist> Step(const Situation& situation);

 private:
  Shuffle(const Pose2& turned, double distance_m, double deadline_s)
      : turned_(turned), distance_m_(distance_m), deadline_s_(deadline_s) {}

  Pose2 turned_;  // The pose after the turn, in the frame of dead reckoning.
  double distance_m_;
  double deadline_s_;
  bool has_turned_ = false;
};

}  // namespace kelpie
