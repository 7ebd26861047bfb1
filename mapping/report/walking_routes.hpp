#pragma once

#include <map>
#include <string>
#include <vector>

#include "mapping/exports/mission_results.hpp"

namespace kelpie {

struct WalkingRoute {
  std::vector<Vec2> path;  // From the entrance.
  double length_m = 0;
  double narrowest_m = 0;
  double short_by_m = 0;  // How far from the victim it ends, where mapped floor leads no nearer.
  std::vector<std::string> directions;
  bool crosses_rubble = false;  // There is no way round it.
};

// A warm thing that the robot found too hot for a person.
inline bool IsHotObject(const Victim& victim) {
  constexpr float kFeverC = 42;
  return victim.state == VictimState::rejected &&
         (!victim.reviewed || victim.temperature_c > kFeverC);
}

// The way that the victim's wall faces. Zero for the operator's mark, which is on no wall.
inline Vec2 FacingOf(const Victim& victim) {
  return victim.temperature_c == 0 && !victim.moves ? Vec2{} : Direction(victim.facing_rad);
}

// The safest way on foot from the robot's start to each victim who is not rejected, by id. It keeps
// to mapped floor, out of holes and keep-out zones, round rubble, and clear of walls and hot
// objects where there is room.
std::map<std::uint32_t, WalkingRoute> PlanWalkingRoutes(const MissionResults& results);

}  // namespace kelpie
