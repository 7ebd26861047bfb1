#pragma once

// What a simulated sensor can see past the walls, the terrain and the people.

#include <span>

#include "sensors/sim/arena.hpp"

namespace kelpie {

// The distance along a ray to the nearest of the people, or infinity.
double RangeToPeopleM(std::span<const Vec2> people, Vec2 from, Vec2 direction);

// The distance along a unit vector to the first thing of any kind, or infinity beyond `max_m`.
double RangeM(const Arena& arena, std::span<const Vec2> people, Vec3 from, Vec3 direction,
              double max_m);

// The same for many rays from one eye. Those within 0.2° of bearing share their way to the walls.
class Panorama {
 public:
  Panorama(const Arena& arena, std::vector<Vec2> people, Vec3 eye, double max_m);

  // In multiples of `ray`, which may have any length.
  double CastRay(Vec3 ray);

 private:
  const Arena& arena_;
  std::vector<Vec2> people_;
  Vec3 eye_;
  double max_m_;
  std::vector<float> walls_m_;  // By bearing; negative until it is asked for.
};

// Whether the upright line of a patch that lies `across_m` left of its centre shows from `eye`.
bool ShowsFrom(const Arena& arena, const WallPatch& patch, double across_m, Vec2 eye);

}  // namespace kelpie
