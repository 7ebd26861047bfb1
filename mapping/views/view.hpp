#pragma once

#include <memory>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// From where a picture was taken, and what the map and the laser showed there at the time.
struct View {
  double stamp_s = 0;
  Pose2 local;
  std::shared_ptr<const Grid> map;
  Camera camera;                          // In that map's frame.
  std::shared_ptr<const LaserScan> scan;  // May be null.
  Pose2 scan_from_map;

  // Whether the laser sees something wide, such as a passer-by, in front of this place on the map.
  bool IsScreened(Vec2 place) const;
};

}  // namespace kelpie
