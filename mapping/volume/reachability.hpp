#pragma once

#include "mapping/volume/octree_file.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

struct ReachabilityOptions {
  double headroom_m = 0.6;
  double step_m = 0.13;  // The steepness threshold, between voxels that are side by side.
};

struct Reachability {
  // Free where some ground of the column can be reached, occupied where the column holds anything
  // else, and unknown where it is empty.
  Grid map;
  Vec3 start;  // On the ground.
  double ground_m2 = 0;
  double reachable_m2 = 0;
  double lowest_m = 0;  // Of the ground that can be reached.
  double highest_m = 0;
};

// The reachable cost map of Kohlbrecher and others. Ground is an occupied voxel with nothing
// occupied in the headroom above it. The paper flattens the ground first; here each storey keeps
// its own. It starts from the ground nearest to `start`, and gives nothing where there is none
// within a metre sideways.
std::optional<Reachability> FindReachable(OccupiedSpace space, Vec3 start,
                                          const ReachabilityOptions& options);

}  // namespace kelpie
