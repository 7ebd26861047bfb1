#pragma once

#include <Eigen/Core>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// The inverse covariance of a pose's x, y and yaw, in that pose's own frame.
using Information = Eigen::Matrix3d;

// The squared error at which a belief that may be wrong has half its weight: three standard
// deviations.
inline constexpr double kDoubtStrain = 9;

inline Information InformationOf(double sigma_m, double sigma_rad) {
  const double per_m2 = 1 / (sigma_m * sigma_m);
  return Eigen::Vector3d(per_m2, per_m2, 1 / (sigma_rad * sigma_rad)).asDiagonal();
}

inline Eigen::Vector3d AsVector(const Pose2& pose) { return {pose.x, pose.y, pose.yaw}; }

// Takes a small change of pose out of a frame that is turned by `yaw_rad`.
inline Eigen::Matrix3d RotationOf(double yaw_rad) {
  const Vec2 turn = Direction(yaw_rad);
  return Eigen::Matrix3d{{turn.x, -turn.y, 0}, {turn.y, turn.x, 0}, {0, 0, 1}};
}

// The direction in which a shift is resisted least.
inline Vec2 WeakestDirection(const Information& information) {
  const Vec2 doubled{information(0, 0) - information(1, 1), 2 * information(0, 1)};
  const Vec2 strongest = Direction(Bearing(doubled) / 2);
  return {-strongest.y, strongest.x};
}

// What is believed about a pose before matching.
struct Prior {
  Pose2 pose;
  Information information;
};

}  // namespace kelpie
