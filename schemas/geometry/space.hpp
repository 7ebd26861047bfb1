#pragma once

// Points and poses in three dimensions.

#include "schemas/geometry/pose.hpp"

namespace kelpie {

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator*(double factor, Vec3 a) {
  return {factor * a.x, factor * a.y, factor * a.z};
}

// Not overloads of Dot, Cross and Length, which a pair in braces could then no longer call.
constexpr double Dot3(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 Cross3(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double Length3(Vec3 a) { return std::sqrt(Dot3(a, a)); }
inline Vec3 Unit(Vec3 a) { return 1 / Length3(a) * a; }

constexpr Vec3 AtHeight(Vec2 place, double z_m) { return {place.x, place.y, z_m}; }

// How the robot sits on the ground: what a Pose2 leaves out.
struct Stance {
  double height_m = 0;
  double roll_rad = 0;   // Positive is left side up.
  double pitch_rad = 0;  // Positive is nose down.

  friend bool operator==(const Stance&, const Stance&) = default;

  bool IsLevel() const { return roll_rad == 0 && pitch_rad == 0; }
  double TiltRad() const { return std::acos(std::cos(roll_rad) * std::cos(pitch_rad)); }
};

inline Stance Interpolate(const Stance& from, const Stance& to, double fraction) {
  return {from.height_m + fraction * (to.height_m - from.height_m),
          from.roll_rad + fraction * (to.roll_rad - from.roll_rad),
          from.pitch_rad + fraction * (to.pitch_rad - from.pitch_rad)};
}

// Where a frame lies in another, as its origin and its three axes.
struct Pose3 {
  Vec3 origin;
  Vec3 forward{1, 0, 0};
  Vec3 left{0, 1, 0};
  Vec3 up{0, 0, 1};

  static Pose3 Of(const Mount& mount) {
    const Vec2 yaw = Direction(mount.yaw);
    const Vec2 pitch = Direction(mount.pitch);
    const Vec2 roll = Direction(mount.roll);
    const Vec3 level_left{-yaw.y, yaw.x, 0};
    const Vec3 unrolled_up = AtHeight(pitch.y * yaw, pitch.x);
    return {.origin = {mount.x, mount.y, mount.z},
            .forward = AtHeight(pitch.x * yaw, -pitch.y),
            .left = roll.x * level_left + roll.y * unrolled_up,
            .up = roll.x * unrolled_up - roll.y * level_left};
  }
  static Pose3 Of(const Pose2& pose, const Stance& stance) {
    return Of(Mount{pose.x, pose.y, stance.height_m, stance.roll_rad, stance.pitch_rad, pose.yaw});
  }

  // For a direction.
  Vec3 Turn(Vec3 inner) const { return inner.x * forward + inner.y * left + inner.z * up; }

  // The opposite of `pose * point`.
  Vec3 Inward(Vec3 outer) const {
    const Vec3 offset = outer - origin;
    return {Dot3(offset, forward), Dot3(offset, left), Dot3(offset, up)};
  }

  friend Vec3 operator*(const Pose3& pose, Vec3 point) { return pose.origin + pose.Turn(point); }
  friend Pose3 operator*(const Pose3& outer, const Pose3& inner) {
    return {outer * inner.origin, outer.Turn(inner.forward), outer.Turn(inner.left),
            outer.Turn(inner.up)};
  }
};

}  // namespace kelpie
