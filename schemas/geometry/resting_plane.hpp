#pragma once

#include <span>

#include "schemas/geometry/space.hpp"

namespace kelpie {

// The underside of a robot, over the level frame that has its centre and heading.
struct RestingPlane {
  double height_m = 0;
  Vec2 slope;

  double HeightAt(Vec2 place) const { return height_m + Dot(slope, place); }
  Stance ToStance() const;
  static RestingPlane Of(const Stance& stance);
};

// Drops a rigid plate, weighted at the origin, onto points that surround the origin. It comes to
// rest on three of them: the face of their upper convex hull that lies under the weight.
RestingPlane SetDown(std::span<const Vec3> ground);

}  // namespace kelpie
