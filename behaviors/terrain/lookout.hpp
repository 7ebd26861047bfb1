#pragma once

#include <span>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/space.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// What the lookout knows, in the map frame.
struct LookoutInputs {
  const Footing& near;
  const Grid& map;
  const Body& body;
  Pose2 robot;
  double eye_height_m = 0;      // Above the ground.
  std::span<const Vec2> route;  // May be empty.
  bool drives_ahead = false;
  bool turns_on_the_spot = false;
};

// Bends a gaze just so far that the depth camera takes in the nearest unseen place on the robot's
// way. Usually there is none, and the search keeps the head.
HeadCommand MindTheWay(HeadCommand gaze, const LookoutInputs& inputs);

// The joint angles that give a gaze, which is meant for a level robot, on a tilted one.
HeadCommand OnTiltedBody(HeadCommand gaze, const Stance& stance);

}  // namespace kelpie
