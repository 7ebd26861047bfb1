#pragma once

#include "schemas/geometry/space.hpp"

namespace kelpie::rigid {

// Some unit vector at a right angle to the unit vector `axis`.
inline Vec3 SquareTo(Vec3 axis) {
  return Unit(Cross3(std::abs(axis.y) < 0.5 ? Vec3{0, 1, 0} : Vec3{1, 0, 0}, axis));
}

// A convex collision shape. Capsules and cylinders lie along their frame's z axis.
struct Solid {
  enum class Shape { plane, capsule, ellipsoid, cylinder, box };

  Shape shape = Shape::box;
  Pose3 pose;
  Vec3 half_m;  // Of the box that just holds it.

  static Solid Box(Vec3 low, Vec3 high) {
    return {.pose = {.origin = 0.5 * (low + high)}, .half_m = 0.5 * (high - low)};
  }

  static Solid Capsule(Vec3 from, Vec3 to, double radius_m) {
    const Vec3 axis = Unit(to - from);
    const Vec3 forward = SquareTo(axis);
    return {Shape::capsule,
            {0.5 * (from + to), forward, Cross3(axis, forward), axis},
            {radius_m, radius_m, Length3(to - from) / 2 + radius_m}};
  }

  // How far that box reaches from its centre along a unit vector.
  double ReachM(Vec3 direction) const {
    return half_m.x * std::abs(Dot3(pose.forward, direction)) +
           half_m.y * std::abs(Dot3(pose.left, direction)) +
           half_m.z * std::abs(Dot3(pose.up, direction));
  }

  double TopM() const { return pose.origin.z + ReachM({0, 0, 1}); }

  friend Solid operator*(const Pose3& frame, const Solid& solid) {
    return {solid.shape, frame * solid.pose, solid.half_m};
  }
};

// The broad phase: false where a face of either bounding box separates them by over `margin_m`.
inline bool MayTouch(const Solid& a, const Solid& b, double margin_m) {
  const auto has_separating_face = [margin_m](const Solid& box, const Solid& other) {
    const Vec3 centre = box.pose.Inward(other.pose.origin);
    return std::abs(centre.z) > box.half_m.z + other.ReachM(box.pose.up) + margin_m ||
           std::abs(centre.x) > box.half_m.x + other.ReachM(box.pose.forward) + margin_m ||
           std::abs(centre.y) > box.half_m.y + other.ReachM(box.pose.left) + margin_m;
  };
  return !has_separating_face(b, a) && !has_separating_face(a, b);
}

}  // namespace kelpie::rigid
