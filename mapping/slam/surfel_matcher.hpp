#pragma once

#include <span>

#include "mapping/slam/pose_algebra.hpp"
#include "mapping/slam/probes.hpp"

namespace kelpie {

struct Match {
  Pose2 pose;
  // From the surfaces alone. It is nil along a plain corridor.
  Information information = Information::Zero();
  // How many probes lie on a surface, each counted from 0 to 1 by how well.
  double support = 0;
  // The same, counting only how they resist a shift in the direction where that is least.
  double weakest_support = 0;
  // From 0 to 1: how well those probes fit that found a surface at all.
  double fit = 0;
};

// Moves `probes` from `start` until they lie on the map's surfaces, by robust Gauss-Newton on the
// distances along the normals. It draws in from about a cell away. A probe's weight is at most 1.
Match Refine(const SurfelMap& map, std::span<const Surfel> probes, const Pose2& start,
             const Prior& prior);

// Refines from the prior, first coarsely and then finely.
Match MatchFrom(const SurfelPyramid& map, const Probes& probes, const Prior& prior);

}  // namespace kelpie
