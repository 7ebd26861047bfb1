#pragma once

#include <vector>

#include "mapping/slam/pose_algebra.hpp"
#include "mapping/slam/surfel_map.hpp"

namespace kelpie {

// How far tracking may have gone wrong over some stretch, in the local frame.
struct Drift {
  // By noise, in x, y and yaw.
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
  // The motion on which odometry and the laser disagreed while the scans fitted badly, as on a
  // slope or among bushes. Either may be right, and such errors do not average out.
  Eigen::Vector3d disputed = Eigen::Vector3d::Zero();

  void Add(const Drift& other) {
    covariance += other.covariance;
    disputed += other.disputed;
  }
};

// The surfaces seen over a few metres of travel: short enough to be treated as rigid.
struct Submap {
  StampedPose origin;           // The robot halfway through, in the local frame.
  std::vector<Surfel> surfels;  // Relative to the origin.
  Drift drift;                  // While it was made.
};

}  // namespace kelpie
