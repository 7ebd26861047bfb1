#include "mapping/victims/sighting.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "mapping/views/surface.hpp"
#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr double kMaxSightM = 8;
constexpr double kWallErrorM = 0.03;
constexpr double kLeastSquareness = 0.2;

struct Fan {
  std::array<std::optional<WallHit>, 3> hits;  // The middle ray first.
  double half_width_rad = 0;

  // Whether all the rays meet one surface, however oblique.
  bool IsWhole() const {
    if (!hits[0] || !hits[1] || !hits[2]) return false;
    const auto [near_m, far_m] =
        std::minmax({hits[0]->range_m, hits[1]->range_m, hits[2]->range_m});
    constexpr double kSteepest = 3;  // The tangent of 72°.
    return far_m - near_m <= 0.1 + kSteepest * 2 * half_width_rad * near_m;
  }
};

Fan CastFan(const View& view, Vec2 direction, double half_region_rad, Legs legs) {
  constexpr double kMapErrorM = 0.04;
  const auto cast = [&](double angle_rad) {
    return CastToWall(*view.map, view.camera.eye(), Rotate(direction, Direction(angle_rad)),
                      kMaxSightM, legs);
  };
  Fan fan{.hits = {cast(0)}};
  // Half the region, so that a thing that reaches right up to a corner can be placed from close by.
  fan.half_width_rad =
      std::max({half_region_rad / 2, 2 * view.bearing_error_rad,
                kMapErrorM / (fan.hits[0] ? std::max(0.2, fan.hits[0]->range_m) : kMaxSightM)});
  fan.hits[1] = cast(fan.half_width_rad);
  fan.hits[2] = cast(-fan.half_width_rad);
  return fan;
}

// Someone who lies on the floor is below the laser, and so not on the map.
std::optional<Sighting> PlaceOnFloor(const View& view, Vec2 direction, double fall,
                                     const Fan& fan) {
  constexpr double kLyingHeightM = 0.1;
  constexpr double kSurelyBelowM = 0.25;  // A ray to the foot of a wall is not this far out.
  constexpr double kFloorSightM = 4;
  const double height_m = view.camera.height_m();
  const double range_m = (height_m - kLyingHeightM) / fall;
  if (fall <= 0 || range_m <= 0 || range_m > kFloorSightM ||
      (fan.hits[0] && fall * fan.hits[0]->range_m < height_m + kSurelyBelowM)) {
    return std::nullopt;
  }
  const Vec2 place = view.camera.eye() + range_m * direction;
  if (!IsFree(ValueAt(*view.map, view.map->frame.CellAt(place))) || view.IsScreened(place)) {
    return std::nullopt;
  }
  const double uncertainty_m = 0.03 + kLyingHeightM / fall;
  return Sighting{.position = {place.x, place.y, kLyingHeightM},
                  .facing = -1 * direction,
                  .range_m = range_m,
                  .uncertainty_m = uncertainty_m,
                  .on_floor = true,
                  .farthest_m = range_m + 3 * uncertainty_m};
}

// A ray that met no wall may end anywhere.
double FarthestM(const Fan& fan) {
  double farthest_m = 0;
  for (const std::optional<WallHit>& hit : fan.hits) {
    farthest_m = std::max(farthest_m, hit ? hit->range_m : kMaxSightM);
  }
  return farthest_m;
}

// Two rays that pass a place on either side. Mapped walls are thicker than true ones, and come in
// cells, so these lie further apart than a fan's.
class Flanks {
 public:
  Flanks(const View& view, Vec2 direction, double range_m)
      : range_m_(range_m), aside_m_(kThickeningM + 2 * view.bearing_error_rad * range_m) {
    const auto cast_m = [&](double side) {
      const Vec2 ray = Rotate(direction, Direction(side * aside_m_ / range_m));
      const std::optional<WallHit> hit = CastToWall(*view.map, view.camera.eye(), ray, kMaxSightM);
      return hit ? hit->range_m : INFINITY;
    };
    std::tie(near_m_, far_m_) = std::minmax({cast_m(-1), cast_m(1)});
  }

  // The cosine of the angle of incidence on a wall that comes nearer to one side; else 1.
  double Squareness() const {
    constexpr double kSteepest = 8;  // Anything steeper is something else, in front of the wall.
    const double slope = (range_m_ - near_m_) / aside_m_;
    return slope > 0 && slope < kSteepest ? 1 / std::hypot(1, slope) : 1;
  }

  // Whether the wall ends here, so that a ray which meets it may really pass it.
  bool ShowEdge(double squareness) const {
    constexpr double kBehindM = 0.3;
    return far_m_ > range_m_ + kBehindM + aside_m_ / squareness;
  }

 private:
  static constexpr double kThickeningM = 0.14;

  double range_m_;
  double aside_m_;
  double near_m_ = 0;
  double far_m_ = 0;
};

// Where a ray meets a wall that one of its fan has hit.
Sighting SightingOnWall(const View& view, Vec3 ray, const Fan& fan, const WallHit& hit) {
  constexpr double kWallErrorPerM = 0.01;
  constexpr double kCornerErrorM = 0.15;
  const Vec2 direction = 1 / Length(ray.xy()) * ray.xy();
  const bool at_corner = !fan.IsWhole();
  // The true surface lies somewhere within the cell that the ray has just entered.
  const double range_m = hit.range_m + view.map->frame.resolution_m / 2;
  const Vec2 place = view.camera.eye() + range_m * direction;
  const Vec2 facing = SurfaceNormal(*view.map, hit.before).value_or(-1 * direction);
  const Flanks flanks(view, direction, range_m);
  const double squareness =
      std::max(kLeastSquareness, std::min(-Dot(facing, direction), flanks.Squareness()));
  const double uncertainty_m =
      (kWallErrorM + std::max(kWallErrorPerM, view.bearing_error_rad) * range_m) / squareness +
      (at_corner ? kCornerErrorM : 0);
  return {.position = AtHeight(place, view.camera.height_m() + range_m * ray.z / Length(ray.xy())),
          .facing = facing,
          .range_m = range_m,
          .uncertainty_m = uncertainty_m,
          .at_corner = at_corner,
          .farthest_m = FarthestM(fan) + 3 * uncertainty_m,
          .needs_parallax = flanks.ShowEdge(squareness)};
}

// The one surface that a fan meets, or at a corner the farthest and the nearest.
std::vector<WallHit> DistinctHits(const Fan& fan) {
  constexpr double kDistinctM = 0.3;
  if (fan.IsWhole()) return {*fan.hits[0]};
  std::vector<WallHit> hits;
  for (const std::optional<WallHit>& hit : fan.hits) {
    if (hit) hits.push_back(*hit);
  }
  if (hits.empty()) return {};
  const auto [nearest, farthest] = std::ranges::minmax(hits, {}, &WallHit::range_m);
  if (farthest.range_m - nearest.range_m > kDistinctM) return {farthest, nearest};
  return {farthest};
}

std::vector<Sighting> PlaceOnWalls(const View& view, Vec2 centre_px, double width_px) {
  const Vec3 ray = view.camera.RayThrough(centre_px);
  const Vec2 direction = 1 / Length(ray.xy()) * ray.xy();
  const double half_region_rad = width_px / 2 / view.camera.focal_px();
  Fan fan = CastFan(view, direction, half_region_rad, Legs::stop_the_ray);
  if (!fan.IsWhole()) fan = CastFan(view, direction, half_region_rad, Legs::are_ignored);

  if (const auto lying = PlaceOnFloor(view, direction, -ray.z / Length(ray.xy()), fan)) {
    return {*lying};
  }

  std::vector<Sighting> sightings;
  for (const WallHit& hit : DistinctHits(fan)) {
    const Sighting sighting = SightingOnWall(view, ray, fan, hit);
    if (!view.IsScreened(sighting.position.xy())) sightings.push_back(sighting);
  }
  return sightings;
}

double Squareness(const Sighting& sighting, Vec2 eye) {
  return std::max(kLeastSquareness,
                  Dot(sighting.facing, eye - sighting.position.xy()) / sighting.range_m);
}

// An error of bearing counts for the more, the more oblique the view is.
Sighting SightingOf(const Surface& surface, const View& view) {
  constexpr double kBeforeSurfaceM = 0.05;
  const Vec2 sight = surface.point.xy() - view.camera.eye();
  const double range_m = Length(sight);
  const Vec2 before = surface.point.xy() + kBeforeSurfaceM * surface.facing;
  const std::optional<Vec2> normal = SurfaceNormal(*view.map, view.map->frame.CellAt(before));
  const double cosine = normal ? std::min(-Dot(*normal, sight) / range_m,
                                          Flanks(view, 1 / range_m * sight, range_m).Squareness())
                               : surface.squareness;
  const double squareness = surface.is_level ? 1 : std::max(kLeastSquareness, cosine);
  // Both cameras err.
  const double aside_m = Length({view.bearing_error_rad, view.depth_bearing_error_rad}) * range_m;
  const double uncertainty_m =
      std::max(surface.uncertainty_m, (kWallErrorM + aside_m) / squareness);
  return {.position = surface.point,
          .facing = surface.facing,
          .range_m = range_m,
          .uncertainty_m = uncertainty_m,
          .on_floor = surface.is_level,
          .farthest_m = range_m + 3 * uncertainty_m,
          .needs_parallax = surface.is_remembered};
}

}  // namespace

bool HasSightOf(const View& view, Vec2 place) {
  constexpr double kOwnSurfaceM = 0.15;
  const Vec2 sight = place - view.camera.eye();
  const double range_m = Length(sight);
  return range_m <= kOwnSurfaceM ||
         !CastToWall(*view.map, view.camera.eye(), 1 / range_m * sight, range_m - kOwnSurfaceM);
}

// Where the two agree the 2D map's answer stands, since its walls are the mean of many scans.
std::vector<Sighting> PlaceOnMap(const View& view, Vec2 centre_px, double width_px) {
  constexpr double kAgreeM = 0.3;
  std::vector<Sighting> sightings = PlaceOnWalls(view, centre_px, width_px);
  const Vec2 eye = view.camera.eye();
  // So that the depth picture too is asked wherever the region may really lie.
  const double doubted_px =
      std::max(width_px, 8 * Length({view.bearing_error_rad, view.depth_bearing_error_rad}) *
                             view.camera.focal_px());
  const Vec2 far = eye + kMaxSightM * Direction(Bearing(view.camera.RayThrough(centre_px).xy()));
  if (const auto surface = CastToSurface(view, centre_px, doubted_px);
      surface && !view.IsScreened(far)) {
    const Sighting solid = SightingOf(*surface, view);
    std::erase_if(sightings, [&](const Sighting& guess) {
      // On an oblique wall, a small error of bearing is a large one of range.
      const double doubt_m = guess.at_corner ? 0
                                             : 2 * view.depth_bearing_error_rad * guess.range_m /
                                                   Squareness(guess, eye);
      return guess.on_floor || std::abs(guess.range_m - solid.range_m) > kAgreeM + doubt_m;
    });
    if (sightings.empty()) sightings.push_back(solid);
  }
  std::erase_if(sightings, [&](const Sighting& guess) {
    return !guess.on_floor && IsSeenThrough(view, guess.position);
  });
  constexpr double kUnlocalisedM = 0.3;
  for (Sighting& sighting : sightings)
    sighting.uncertainty_m += view.is_localised ? 0 : kUnlocalisedM;
  return sightings;
}

}  // namespace kelpie
