#pragma once

#include <span>
#include <vector>

#include "mapping/slam/surfel_map.hpp"

namespace kelpie {

struct SearchWindow {
  Pose2 centre;
  double reach_m = 0;  // To each side.
  double reach_rad = 0;
};

struct Peak {
  Pose2 pose;
  double score = 0;  // 1 where every probe lies on a surface that faces its way.
};

// Scores every pose in the window on a lattice of `cell_m`, and returns up to `count` distinct
// peaks, best first. Trying all of them shows rivals of the best, which is what exposes a repeated
// room or a plain corridor. It uses a few hundred of the probes.
std::vector<Peak> SearchExhaustively(std::span<const Surfel> map, std::span<const Surfel> probes,
                                     const SearchWindow& window, double cell_m, int count);

}  // namespace kelpie
