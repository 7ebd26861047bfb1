#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "mapping/slam/submap.hpp"

namespace kelpie {

// The surfaces of the last stretch of the way, in the local frame, which it cuts into submaps.
class LocalMap {
 public:
  // `surfels` are in the robot's frame. `drift` is that since the last call.
  void Add(const StampedPose& pose, std::span<const Surfel> surfels, const Drift& drift);

  // Ends the present submap, if it has begun.
  void CloseSubmap();

  // Those closed since the last call.
  std::vector<Submap> TakeSubmaps() { return std::exchange(closed_, {}); }

  const SurfelPyramid& surfaces() const { return surfaces_; }

 private:
  SurfelPyramid surfaces_;
  std::deque<std::vector<Surfel>> recent_;  // Of the last closed submaps.
  std::vector<Submap> closed_;

  SurfelMap open_{SurfelPyramid::kFineM};
  std::vector<StampedPose> open_poses_;
  Drift open_drift_;
  double open_motion_m_ = 0;
};

}  // namespace kelpie
