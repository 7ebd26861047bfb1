#pragma once

// Points, poses and velocities. Lengths are metres and angles radians; x is forward, y left, z up.

#include <algorithm>
#include <cmath>
#include <numbers>

namespace kelpie {

inline constexpr double kPi = std::numbers::pi;

constexpr double Radians(double degrees) { return degrees * kPi / 180; }
constexpr double Degrees(double radians) { return radians * 180 / kPi; }

// The same direction, in [-pi, pi].
inline double WrapAngle(double angle_rad) {
  return std::abs(angle_rad) <= kPi ? angle_rad : std::remainder(angle_rad, 2 * kPi);
}

struct Vec2 {
  double x = 0;
  double y = 0;

  friend bool operator==(Vec2, Vec2) = default;
  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator*(double factor, Vec2 a) { return {factor * a.x, factor * a.y}; }
};

constexpr double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double Cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline double Length(Vec2 a) { return std::sqrt(Dot(a, a)); }
inline double Distance(Vec2 a, Vec2 b) { return Length(a - b); }
inline double Bearing(Vec2 a) { return std::atan2(a.y, a.x); }
inline Vec2 Direction(double bearing_rad) { return {std::cos(bearing_rad), std::sin(bearing_rad)}; }

// Turns `a` by the bearing of the unit vector `direction`. Cheaper than a pose in a loop.
constexpr Vec2 Rotate(Vec2 a, Vec2 direction) {
  return {direction.x * a.x - direction.y * a.y, direction.y * a.x + direction.x * a.y};
}

inline Vec2 NearestOnSegment(Vec2 point, Vec2 from, Vec2 to) {
  const Vec2 along = to - from;
  if (along == Vec2{}) return from;
  return from + std::clamp(Dot(point - from, along) / Dot(along, along), 0.0, 1.0) * along;
}

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  Vec2 xy() const { return {x, y}; }
  friend bool operator==(Vec3, Vec3) = default;
};

// Where a frame lies in another. As a transform it is named `outer_from_inner`, so that
// `a_from_b * b_from_c` is `a_from_c`.
struct Pose2 {
  double x = 0;
  double y = 0;
  double yaw = 0;

  Vec2 position() const { return {x, y}; }

  friend bool operator==(const Pose2&, const Pose2&) = default;
  friend Vec2 operator*(const Pose2& pose, Vec2 point) {
    return pose.position() + Rotate(point, Direction(pose.yaw));
  }
  friend Pose2 operator*(const Pose2& outer, const Pose2& inner) {
    const Vec2 position = outer * inner.position();
    return {position.x, position.y, WrapAngle(outer.yaw + inner.yaw)};
  }
};

inline Pose2 Inverse(const Pose2& pose) {
  const Vec2 position = Rotate(-1 * pose.position(), Direction(-pose.yaw));
  return {position.x, position.y, -pose.yaw};
}

// `to` as seen from `from`.
inline Pose2 Between(const Pose2& from, const Pose2& to) { return Inverse(from) * to; }

inline Pose2 Interpolate(const Pose2& from, const Pose2& to, double fraction) {
  const Vec2 position = from.position() + fraction * (to.position() - from.position());
  return {position.x, position.y, WrapAngle(from.yaw + fraction * WrapAngle(to.yaw - from.yaw))};
}

struct StampedPose {
  double stamp_s = 0;
  Pose2 pose;
};

// The velocity of a base that cannot move sideways.
struct Twist {
  double speed_mps = 0;
  double turn_radps = 0;

  friend bool operator==(Twist, Twist) = default;
  friend constexpr Twist operator*(double factor, Twist twist) {
    return {factor * twist.speed_mps, factor * twist.turn_radps};
  }
};

// The pose after a short time at this velocity.
inline Pose2 Advance(const Pose2& pose, Twist twist, double duration_s) {
  const double turn_rad = twist.turn_radps * duration_s;
  const Vec2 step = twist.speed_mps * duration_s * Direction(pose.yaw + turn_rad / 2);
  return {pose.x + step.x, pose.y + step.y, WrapAngle(pose.yaw + turn_rad)};
}

// Where a sensor sits on the robot, whose origin is on the floor under its centre. The sensor is
// turned by yaw, then pitch (positive looks down), then roll.
struct Mount {
  double x = 0;
  double y = 0;
  double z = 0;
  double roll = 0;
  double pitch = 0;
  double yaw = 0;

  Vec2 position() const { return {x, y}; }
};

}  // namespace kelpie
