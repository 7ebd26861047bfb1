#pragma once

#include <memory>

#include "mapping/scans/outline.hpp"

namespace kelpie {

// Improves on odometry by matching each scan with an earlier one close by.
class PairwiseMatcher {
 public:
  struct Matched {
    Outline outline;
    Pose2 middle;  // The robot at the middle of the sweep, in a frame that drifts.
    SweepMotion sweep;
  };

  explicit PairwiseMatcher(const OutlineOptions& options);
  ~PairwiseMatcher();

  Matched Follow(const PairedScan& scan);

 private:
  struct State;  // Keeps Eigen out of this header.
  OutlineOptions options_;
  std::unique_ptr<State> state_;
};

}  // namespace kelpie
