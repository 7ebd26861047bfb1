#pragma once

#include <cstdint>
#include <optional>

#include "mapping/grid/evidence_grid.hpp"
#include "mapping/mapper.hpp"

namespace kelpie {

struct BeliefGridOptions {
  double resolution_m = 0.05;
  double reliable_range_m = 3;
  int bound = 250;
  int step = 10;

  void Declare(Options options);
};

// The mapper of Carpin, Kenn and Birk: it believes dead reckoning, whose heading is the compass's
// or the gyro's, and keeps a bounded belief for each cell. It cannot be misled by what the laser
// sees, and it drifts without limit.
class BeliefGrid {
 public:
  using Config = BeliefGridOptions;

  explicit BeliefGrid(const BeliefGridOptions& options)
      : options_(options), beliefs_(options.resolution_m) {}

  // Without odometry it cannot tell where a scan was taken, and leaves it out.
  Placement Place(const PairedScan& scan);
  Grid Map() const;

 private:
  // Returns whether it believes this reading.
  bool Follow(const StampedPose& odometry);

  BeliefGridOptions options_;
  EvidenceGrid<std::int16_t> beliefs_;   // Above 0 for an obstacle, below it for free floor.
  std::optional<StampedPose> believed_;  // The odometry at pose_.
  std::optional<StampedPose> previous_;
  Pose2 pose_;
};

}  // namespace kelpie
