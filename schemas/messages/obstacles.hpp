#pragma once

#include "obstacles_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using LimbRoom = msg::LimbRoomT;
using MovingPerson = msg::MovingPersonT;
using Obstacles = msg::ObstaclesT;
using Touch = msg::TouchT;

namespace topics {
inline constexpr Topic<Obstacles> kObstacles{"obstacles"};
}  // namespace topics

inline constexpr double kLimbRoomSpacingM = 0.2;

// What the laser's echoes from one person lie within, about their tracked position.
inline constexpr double kPersonRadiusM = 0.25;

inline constexpr double kWalkingMps = 0.2;

// So far from where they were tracked, the map may show people who have walked on.
inline constexpr double kWalkwayRadiusM = 0.35;

// Calls `visit(place)` for all that the robot must not touch and that stays where it is.
template <class Visit>
void ForEachFixedPoint(const Obstacles& obstacles, Visit visit) {
  for (const Touch& touch : obstacles.touches) {
    for (const Vec2 place : touch.outline) visit(place);
  }
  for (const Vec2 place : obstacles.bodies) visit(place);
}

}  // namespace kelpie
