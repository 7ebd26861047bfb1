#include "mapping/views/surface.hpp"

#include <algorithm>
#include <array>

#include "mapping/terrain/terrain_rays.hpp"
#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

// `cast(direction)` gives a range that is good to `error_m`, or nothing.
template <class Cast>
std::optional<Surface> FanOut(const Camera& camera, Vec2 centre_px, double width_px, double error_m,
                              Cast cast) {
  constexpr double kLeastAsideM = 0.04;
  constexpr double kSteepest = 3;  // The tangent of 72°.
  const Vec3 eye = camera.pose().origin;
  const Vec3 middle = Unit(camera.RayThrough(centre_px));
  const std::optional<double> range_m = cast(middle);
  if (!range_m) return std::nullopt;

  const double px_per_m = camera.focal_px() / *range_m;
  const double aside_m = std::max(kLeastAsideM, width_px / 4 / px_per_m);
  std::vector<Vec3> around;
  for (const Vec2 side : {Vec2{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
    const Vec3 direction = Unit(camera.RayThrough(centre_px + aside_m * px_per_m * side));
    const std::optional<double> beside_m = cast(direction);
    if (!beside_m || std::abs(*beside_m - *range_m) > 2 * error_m + kSteepest * aside_m) {
      return std::nullopt;
    }
    around.push_back(eye + *beside_m * direction);
  }

  // So short a base gives a noisy normal, which is drawn halfway towards the eye.
  const Vec2 rightwards = (around[1] - around[0]).xy();
  const Vec3 upwards = around[2] - around[3];
  const Vec2 facing = Direction(Bearing(rightwards) - kPi / 2) - Direction(Bearing(middle.xy()));
  return Surface{.point = eye + *range_m * middle,
                 .facing = Direction(Bearing(facing)),
                 .is_level = std::abs(upwards.z) < Length(upwards.xy()) / 2,
                 .uncertainty_m = error_m + 0.015 * *range_m,
                 .squareness = std::abs(std::sin(Bearing(rightwards) - Bearing(middle.xy())))};
}

}  // namespace

std::optional<Surface> CastToSurface(const View& view, Vec2 centre_px, double width_px) {
  constexpr double kDepthErrorM = 0.04;
  constexpr double kTerrainErrorM = 0.08;
  constexpr double kTerrainSightM = 4;
  const Vec3 eye = view.camera.pose().origin;
  const Vec3 middle = Unit(view.camera.RayThrough(centre_px));
  if (view.depth && view.depth->CastRay(eye, middle)) {
    return FanOut(view.camera, centre_px, width_px, kDepthErrorM,
                  [&](Vec3 direction) { return view.depth->CastRay(eye, direction); });
  }
  if (!view.terrain || view.terrain->kinds.empty()) return std::nullopt;

  const std::optional<WallHit> wall = CastToWall(
      *view.map, eye.xy(), Direction(Bearing(middle.xy())), kTerrainSightM, Legs::are_ignored);
  const double max_m = wall ? wall->range_m : kTerrainSightM;
  std::optional<Surface> surface =
      FanOut(view.camera, centre_px, width_px, kTerrainErrorM,
             [&](Vec3 direction) { return CastToTerrain(*view.terrain, eye, direction, max_m); });
  if (surface) surface->is_remembered = true;
  return surface;
}

bool IsSeenThrough(const View& view, Vec3 point) {
  constexpr double kClearM = 0.35;
  // A surface just beyond the camera's range would look like none at all.
  return view.depth &&
         Length3(point - view.depth->camera.pose().origin) <
             view.depth->image->range_max_m - kClearM &&
         view.depth
                 ->RoomBehindM(point, 2 + static_cast<int>(2 * view.depth_bearing_error_rad *
                                                           view.depth->camera.focal_px()))
                 .value_or(0) > kClearM;
}

}  // namespace kelpie
