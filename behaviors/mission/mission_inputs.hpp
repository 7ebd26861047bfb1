#pragma once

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
  double battery_charge = -1;
  std::shared_ptr<const BlindSpots> blind_spots;  // May be null.
  double coverage_age_s = 0;

  // False while the camera, its head or its detector is down. A thermopile's sweep takes seconds.
  bool SeesPeople() const { return coverage_age_s < 15; }
};

}  // namespace kelpie
