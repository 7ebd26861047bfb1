#pragma once

#include <algorithm>
#include <array>

#include "mapping/paths/cost_map.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {

// What the mission level knows in one cycle.
struct MissionInputs {
  double now_s = 0;
  const Grid& map;
  const Grid* coverage = nullptr;  // Null on a robot without a thermal camera.
  Pose2 robot;
  const Corrections& corrections;
  const Victims& victims;
  Hazards hazards;
  const RouteStatus& route;
  double battery_charge = -1;  // From 0 to 1; negative where the base does not tell.
  std::shared_ptr<const BlindSpots> blind_spots;  // May be null.
  double coverage_age_s = 0;
  bool is_held = false;  // By a fault of a sensor.

  // Whether someone has lately walked within this distance of a place.
  bool PeopleWalkNear(Vec2 place, double radius_m) const {
    return hazards.unmapped && std::ranges::any_of(hazards.unmapped->walkways, [&](Vec2 walked) {
             return Distance(walked, place) < radius_m;
           });
  }

  // False while the camera, its head or its detector is down. A thermopile's sweep takes seconds.
  bool SeesPeople() const { return coverage_age_s < 15; }

  // With the robot's place, which may lie off the map.
  Area WholeMap() const {
    const Area mapped = Area::Of(map.frame);
    return Area::Around(std::array{mapped.low, mapped.high, robot.position()}, /*margin_m=*/0.2);
  }
};

}  // namespace kelpie
