#pragma once

#include <optional>

#include "mapping/classic/counting_grid.hpp"
#include "mapping/classic/pairwise_matcher.hpp"
#include "mapping/classic/particle_cloud.hpp"
#include "mapping/mapper.hpp"
#include "schemas/messages/mappers.hpp"

namespace kelpie {

struct ParticleFilterOptions {
  double resolution_m = 0.05;
  OutlineOptions outline;
  int particles = 2000;
  double best_share = 0.05;
  int prior_views = 24;
  StepNoise noise;

  void Declare(Options options);
};

// Points at least 15 cm apart, and both ends of every gap over 22.5 cm. Without those ends, a
// particle could slide along a wall and lose no weight.
std::vector<Vec2> ReduceScanPoints(std::span<const Vec2> points);

// The mapper of Pellenz, Gossow and Paulus's Robbie: particles localise the robot in one counting
// grid, into which each scan is then drawn from the mean pose of the best. It closes no loops.
class ParticleFilter {
 public:
  using Config = ParticleFilterOptions;

  explicit ParticleFilter(const ParticleFilterOptions& options);

  Placement Place(const PairedScan& scan);
  Grid Map() const { return grid_.Map(); }
  Particles particles() const;

 private:
  void Localise(const ScanView& view, const Pose2& step);

  ParticleFilterOptions options_;
  PairwiseMatcher matcher_;
  CountingGrid grid_;
  ParticleCloud cloud_;
  // At the last step of the filter: by the matcher, and by the particles.
  std::optional<Pose2> matched_;
  Pose2 pose_;
  double drawn_s_ = 0;
};

}  // namespace kelpie
