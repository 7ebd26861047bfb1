#pragma once

#include <optional>
#include <string>
#include <vector>

#include "schemas/messages/findings.hpp"
#include "schemas/messages/heading.hpp"
#include "schemas/messages/health.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// All that a mission hands over, in the map frame.
struct MissionResults {
  std::string name;
  Grid map;
  std::vector<StampedPose> trajectory;  // After all corrections.
  Victims victims;
  Annotations annotations;
  MissionStatus status;
  Grid coverage;
  VictimPictures pictures;
  MappedCodes codes;
  Co2Spots co2_spots;
  MissionHeading heading;
  Volume volume;
  PointCloud cloud;
  TerrainMap terrain;
  // Both as they last stood. A map of a recording has neither.
  std::optional<Pose> pose;
  Health health;
};

}  // namespace kelpie
