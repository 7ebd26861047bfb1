#pragma once

#include <memory>

#include "mapping/terrain/depth_view.hpp"
#include "schemas/geometry/camera.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

inline constexpr double kCameraMountErrorRad = Radians(0.6);  // Of a camera and its head together.

// From where a picture was taken, and what the map and the laser showed there at the time.
struct View {
  double stamp_s = 0;
  Pose2 local;
  std::shared_ptr<const Grid> map;
  Camera camera;                          // In that map's frame.
  std::shared_ptr<const LaserScan> scan;  // May be null.
  Pose2 scan_from_map;
  std::shared_ptr<const TerrainMap> terrain;  // May be null.
  double elevation_m = 0;
  std::optional<DepthView> depth;  // The newest, which was taken from a little way back.
  // Of the robot's pose, as in Pose.
  double uncertainty_m = 0;
  double uncertainty_rad = 0;
  double pan_radps = 0;  // How fast the line of sight turns, by the head and the base together.
  // One standard deviation each, of the way that the camera and the depth camera look.
  double bearing_error_rad = 0;
  double depth_bearing_error_rad = 0;
  bool is_localised = true;  // Whether the mapper has placed a scan of about that time.

  // Whether the laser sees something wide, such as a passer-by, in front of this place on the map.
  bool IsScreened(Vec2 place) const;

  // The point that lies `height_m` above the ground at the foot of a wall.
  Vec3 OnWall(Vec2 place, double height_m) const;

  // Whether terrain stands between the camera and this point.
  bool IsHidden(Vec3 point) const;
};

}  // namespace kelpie
