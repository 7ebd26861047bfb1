#include "schemas/geometry/resting_plane.hpp"

#include <array>

namespace kelpie {
namespace {

using Tripod = std::array<Vec3, 3>;

// How a load at `place` is shared among the feet, up to a common positive factor.
std::array<double, 3> LoadShares(const Tripod& feet, Vec2 place) {
  const Vec2 a = feet[0].xy() - place;
  const Vec2 b = feet[1].xy() - place;
  const Vec2 c = feet[2].xy() - place;
  return {Cross(b, c), Cross(c, a), Cross(a, b)};
}

RestingPlane PlaneThrough(const Tripod& feet) {
  const Vec3 normal = Cross3(feet[1] - feet[0], feet[2] - feet[0]);
  const Vec2 slope = -1 / normal.z * normal.xy();
  return {feet[0].z - Dot(slope, feet[0].xy()), slope};
}

}  // namespace

Stance RestingPlane::ToStance() const {
  const double pitch_rad = -std::atan(slope.x);
  return {height_m, std::atan(slope.y * std::cos(pitch_rad)), pitch_rad};
}

RestingPlane RestingPlane::Of(const Stance& stance) {
  return {stance.height_m,
          {-std::tan(stance.pitch_rad), std::tan(stance.roll_rad) / std::cos(stance.pitch_rad)}};
}

// The simplex method: the point that pokes through furthest replaces the foot that it relieves.
RestingPlane SetDown(std::span<const Vec3> ground) {
  constexpr Vec2 kWeight{1.3e-4, 0.7e-4};  // Off centre, so that it never balances on an edge.
  constexpr int kMaxPivots = 50;
  Tripod feet{{{10, 0, -1e4}, {-10, 10, -1e4}, {-10, -10, -1e4}}};
  RestingPlane plane = PlaneThrough(feet);
  for (int pivot = 0; pivot < kMaxPivots; ++pivot) {
    const Vec3* highest = nullptr;
    double highest_m = 1e-7;
    for (const Vec3& point : ground) {
      const double above_m = point.z - plane.HeightAt(point.xy());
      if (above_m > highest_m) {
        highest_m = above_m;
        highest = &point;
      }
    }
    if (highest == nullptr) break;

    const std::array<double, 3> load = LoadShares(feet, kWeight);
    const std::array<double, 3> relief = LoadShares(feet, highest->xy());
    const auto lifts_at = [&](int foot) {
      return relief[foot] > 1e-12 ? load[foot] / relief[foot] : INFINITY;
    };
    feet[std::ranges::min({0, 1, 2}, {}, lifts_at)] = *highest;
    plane = PlaneThrough(feet);
  }
  return plane;
}

}  // namespace kelpie
