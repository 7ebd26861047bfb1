#pragma once

#include <span>

#include <Eigen/Core>

#include "mapping/slam/surfel_map.hpp"

namespace kelpie {

// The inverse covariance of a pose's x, y and yaw, in that pose's own frame.
using Information = Eigen::Matrix3d;

inline Information InformationOf(double sigma_m, double sigma_rad) {
  return Eigen::Vector3d(sigma_m, sigma_m, sigma_rad)
      .array()
      .square()
      .inverse()
      .matrix()
      .asDiagonal();
}

inline Eigen::Vector3d AsVector(const Pose2& pose) { return {pose.x, pose.y, pose.yaw}; }

// What is believed about a pose before matching.
struct Prior {
  Pose2 pose;
  Information information;
};

struct Match {
  Pose2 pose;
  // From the surfaces alone. It is nil along a plain corridor.
  Information information = Information::Zero();
  // How many probes lie on a surface, each counted from 0 to 1 by how well.
  double support = 0;
  // The same, counting only how they resist a shift in the direction where that is least.
  double weakest_support = 0;
};

// Moves `probes` from `start` until they lie on the map's surfaces, by robust Gauss-Newton on the
// distances along the normals. It draws in from about a cell away. A probe's weight is at most 1.
Match Refine(const SurfelMap& map, std::span<const Surfel> probes, const Pose2& start,
             const Prior& prior);

}  // namespace kelpie
