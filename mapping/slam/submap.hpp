#pragma once

#include <vector>

#include "mapping/slam/surfel_matcher.hpp"

namespace kelpie {

// The surfaces seen over a few metres of travel: short enough to be treated as rigid.
struct Submap {
  StampedPose origin;           // The robot halfway through, in the local frame.
  std::vector<Surfel> surfels;  // Relative to the origin.
  // How uncertain tracking grew while it was made, as the covariance of a step in the local frame.
  Eigen::Matrix3d drift = Eigen::Matrix3d::Zero();
};

}  // namespace kelpie
