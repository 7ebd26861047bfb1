#include "sensors/sim/sight.hpp"

#include <limits>

namespace kelpie {
namespace {

constexpr double kOutOfSight = std::numeric_limits<double>::infinity();
constexpr int kBearingsPerQuarter = 512;

// Where a ray that goes `level_m` sideways for each unit of its own meets a wall `wall_m` away, or
// one of the people.
double CastToUprights(const Arena& arena, std::span<const Vec2> people, Vec3 from, Vec3 ray,
                      double level_m, double wall_m) {
  const auto unless_above = [&](double range_m, double top_m) {
    const double at = range_m / level_m;
    return !std::isinf(at) && from.z + at * ray.z <= top_m ? at : kOutOfSight;
  };
  const double wall = unless_above(wall_m, Arena::kWallHeightM);
  if (people.empty()) return wall;
  const Vec2 direction = 1 / level_m * ray.xy();
  const double person_m = RangeToPeopleM(people, from.xy(), direction);
  if (std::isinf(person_m)) return wall;
  const double ground_m = arena.terrain.HeightAt(from.xy() + person_m * direction);
  return std::min(wall, unless_above(person_m, ground_m + Walker::kHeightM));
}

}  // namespace

double RangeToPeopleM(std::span<const Vec2> people, Vec2 from, Vec2 direction) {
  double nearest_m = std::numeric_limits<double>::infinity();
  for (const Vec2 person : people) {
    const double along_m = Dot(person - from, direction);
    const double beside_m = Cross(direction, person - from);
    if (along_m <= 0 || std::abs(beside_m) >= Walker::kRadiusM) continue;
    const double half_chord_m =
        std::sqrt(Walker::kRadiusM * Walker::kRadiusM - beside_m * beside_m);
    nearest_m = std::min(nearest_m, std::max(0.0, along_m - half_chord_m));
  }
  return nearest_m;
}

double RangeM(const Arena& arena, std::span<const Vec2> people, Vec3 from, Vec3 direction,
              double max_m) {
  double range_m = arena.terrain.CastRay(from, direction);
  const double level_m = Length(direction.xy());
  if (level_m > 1e-9) {
    const double wall_m =
        arena.CastRay(from.xy(), 1 / level_m * direction.xy(), level_m * std::min(range_m, max_m));
    range_m = std::min(range_m, CastToUprights(arena, people, from, direction, level_m, wall_m));
  }
  return range_m <= max_m ? range_m : kOutOfSight;
}

Panorama::Panorama(const Arena& arena, std::vector<Vec2> people, Vec3 eye, double max_m)
    : arena_(arena),
      people_(std::move(people)),
      eye_(eye),
      max_m_(max_m),
      walls_m_(4 * kBearingsPerQuarter + 1, -1) {}

double Panorama::CastRay(Vec3 ray) {
  double at = arena_.terrain.CastRay(eye_, ray);
  const double level_m = Length(ray.xy());
  if (level_m > 1e-9) {
    // Rises with the bearing from 0 to 4, and is cheaper than it.
    const double side = ray.y / (std::abs(ray.x) + std::abs(ray.y));
    const double quarters = ray.x >= 0 ? 1 + side : 3 - side;
    float& wall_m = walls_m_[static_cast<int>(quarters * kBearingsPerQuarter)];
    if (wall_m < 0) wall_m = arena_.CastRay(eye_.xy(), 1 / level_m * ray.xy(), max_m_);
    at = std::min(at, CastToUprights(arena_, people_, eye_, ray, level_m, wall_m));
  }
  return at * at * Dot3(ray, ray) <= max_m_ * max_m_ ? at : kOutOfSight;
}

bool ShowsFrom(const Arena& arena, const WallPatch& patch, double across_m, Vec2 eye) {
  const Vec2 facing = Direction(patch.yaw);
  if (Dot(eye - patch.centre.xy(), facing) <= 0) return false;
  // A plan's walls are only true to half a cell, so a patch may lie that deep inside its own.
  const double proud_m = 0.5 * arena.plan.frame.resolution_m + 1e-3;
  const Vec2 sight = patch.centre.xy() + Rotate({proud_m, across_m}, facing) - eye;
  return std::isinf(arena.CastRay(eye, Direction(Bearing(sight)), Length(sight)));
}

}  // namespace kelpie
