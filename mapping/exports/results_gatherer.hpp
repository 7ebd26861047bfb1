#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "buffers/store/buffer_store.hpp"
#include "mapping/exports/mission_results.hpp"

namespace kelpie {

// Collects a mission's results from its buffers. Make it before the first scan is mapped: the
// trajectory has one pose for every `pose_fix` written from then on.
class ResultsGatherer {
 public:
  explicit ResultsGatherer(BufferStore& store);

  // The results as they stand. Safe while the modules run.
  MissionResults Gather(std::string name) const;

 private:
  BufferStore& store_;
  mutable std::mutex mutex_;
  std::vector<StampedPose> local_poses_;
  BufferStore::Observation observation_;
};

}  // namespace kelpie
