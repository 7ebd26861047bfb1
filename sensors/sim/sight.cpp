#include "sensors/sim/sight.hpp"

#include <limits>

namespace kelpie {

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

bool ShowsFrom(const Arena& arena, const WallPatch& patch, double across_m, Vec2 eye) {
  const Vec2 facing = Direction(patch.yaw);
  if (Dot(eye - patch.centre.xy(), facing) <= 0) return false;
  // A plan's walls are only true to half a cell, so a patch may lie that deep inside its own.
  const double proud_m = 0.5 * arena.plan.frame.resolution_m + 1e-3;
  const Vec2 sight = patch.centre.xy() + Rotate({proud_m, across_m}, facing) - eye;
  return std::isinf(arena.CastRay(eye, Direction(Bearing(sight)), Length(sight)));
}

}  // namespace kelpie
