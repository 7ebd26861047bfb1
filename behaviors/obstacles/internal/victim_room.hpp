#pragma once

#include <map>
#include <span>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/obstacles.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// In the map frame.
struct VictimRoomInputs {
  const Body& body;
  const Grid& map;
  const TerrainMap* terrain = nullptr;  // Null on a robot that cannot see the ground.
  std::span<const Vec2> trail;
  std::span<const Touch> touches;
  std::span<const Vec2> walkways;  // Warmth there is that of someone on their feet.
};

// The floor that victims, confirmed or possible, keep from the robot.
struct VictimRoom {
  std::vector<Vec2> bodies;
  std::vector<LimbRoom> limb_rooms;
};

// A robot that sees the ground keeps off every edge within a limb's reach of a victim. Any other
// keeps off all of that floor where the laser shows a body or it has touched something there.
// Where the warmth may as well come from a hole in the wall, the floor is a limb room.
class VictimRooms {
 public:
  VictimRoom For(const Victims& victims, const VictimRoomInputs& inputs);

 private:
  void AddBody(const Victim& victim, std::span<const Vec2> body, const VictimRoomInputs& inputs,
               VictimRoom& room);

  // By victim, and from their place: the trail that the robot had laid before it knew of the body.
  std::map<std::uint32_t, std::vector<Vec2>> driven_;
};

}  // namespace kelpie
