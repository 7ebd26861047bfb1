#pragma once

#include <filesystem>
#include <vector>

#include "schemas/geometry/pose.hpp"

namespace kelpie::test {

// In the order of the file.
std::vector<StampedPose> ReadTum(const std::filesystem::path& file);

struct RelationError {
  double distance_m = 0;
  double turn_deg = 0;
};

// The mean error of a trajectory's relative poses, after Kümmerle et al. 2009. Each line of the
// file, `t1 t2 x y z roll pitch yaw`, is the true pose at t2 as seen from that at t1.
RelationError ScoreByRelations(std::vector<StampedPose> trajectory,
                               const std::filesystem::path& relations);

}  // namespace kelpie::test
