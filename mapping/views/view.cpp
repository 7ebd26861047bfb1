#include "mapping/views/view.hpp"

#include "mapping/terrain/terrain_rays.hpp"
#include "mapping/views/walls.hpp"
#include "schemas/messages/beams.hpp"

namespace kelpie {

bool View::IsScreened(Vec2 place) const {
  constexpr double kInFrontM = 0.4;
  constexpr double kWideM = 0.15;
  constexpr double kSameThingM = 0.25;
  if (!scan || scan->ranges_m.size() < 2) return false;
  const Vec2 offset = scan_from_map * place - scan->mount.position();
  const std::optional<std::size_t> beam = BeamTowards(*scan, Bearing(offset));
  if (!beam) return false;
  const std::vector<float>& ranges_m = scan->ranges_m;
  const double screen_m = ranges_m[*beam];
  if (!IsEcho(*scan, screen_m) || screen_m > Length(offset) - kInFrontM) return false;

  // The laser and the camera stand apart, so a mapped corner can hide from one what the other sees.
  const Vec2 screen =
      Inverse(scan_from_map) * (scan->mount.position() + screen_m / Length(offset) * offset);
  if (IsNearObstacle(*map, screen)) return false;

  // Written so that a failed beam, which is NaN, belongs too.
  const auto belongs = [&](std::size_t i) {
    return !(std::abs(ranges_m[i] - screen_m) > kSameThingM);
  };
  std::size_t first = *beam;
  std::size_t last = *beam;
  while (first > 0 && belongs(first - 1)) --first;
  while (last + 1 < ranges_m.size() && belongs(last + 1)) ++last;
  return static_cast<double>(last - first) * std::abs(scan->angle_increment_rad) * screen_m >=
         kWideM;
}

// A pit at the foot of a wall does not lower the search, unless the robot is down there too.
Vec3 View::OnWall(Vec2 place, double height_m) const {
  const double floor_m = std::min(elevation_m, 0.0);
  const auto ground_m = terrain ? GroundBefore(*terrain, place, camera.eye()) : std::nullopt;
  return AtHeight(place, std::max(floor_m, ground_m.value_or(floor_m)) + height_m);
}

bool View::IsHidden(Vec3 point) const {
  constexpr double kOwnCellM = 0.15;
  if (!terrain || terrain->kinds.empty()) return false;
  const Vec3 sight = point - camera.pose().origin;
  return CastToTerrain(*terrain, camera.pose().origin, Unit(sight), Length3(sight) - kOwnCellM)
      .has_value();
}

}  // namespace kelpie
