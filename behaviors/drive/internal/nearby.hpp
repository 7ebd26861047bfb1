#pragma once

#include <vector>

#include "schemas/messages/obstacles.hpp"

namespace kelpie {

// The part of `obstacles` that is within reach, in the frame of the robot at this odometry.
struct Nearby {
  Nearby() = default;
  Nearby(const Obstacles& obstacles, const Pose2& odometry, double reach_m) {
    const Pose2 robot_from_map = Between(odometry, obstacles.odometry_from_map);
    const Vec2 robot = Inverse(robot_from_map).position();
    ForEachFixedPoint(obstacles, [&](Vec2 place) {
      if (Distance(place, robot) < reach_m) points.push_back(robot_from_map * place);
    });
    for (const LimbRoom& room : obstacles.limb_rooms) {
      for (const Vec2 place : room.floor) {
        if (Distance(place, robot) < reach_m) limb_rooms.push_back(robot_from_map * place);
      }
    }
    for (const MovingPerson& person : obstacles.people) {
      people.push_back(
          {.position = robot_from_map * person.position,
           .velocity_mps = Rotate(person.velocity_mps, Direction(robot_from_map.yaw))});
    }
  }

  std::vector<Vec2> points;
  std::vector<Vec2> limb_rooms;      // Points on their floor.
  std::vector<MovingPerson> people;  // However far.
};

}  // namespace kelpie
