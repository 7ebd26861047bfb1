#pragma once

#include <span>
#include <vector>

#include "mapping/scans/outline.hpp"
#include "mapping/slam/surfel_map.hpp"

namespace kelpie {

// What is matched with a pyramid: surfels that weigh at most 1, at two densities.
struct Probes {
  static Probes Of(const Outline& outline);
  // Surfels that were seen only once or from afar weigh less.
  static Probes Of(std::span<const Surfel> surfels);

  std::vector<Surfel> fine;
  std::vector<Surfel> coarse;
};

// The outline's surfaces, with the gaps between far beams filled for later beams to land on.
std::vector<Surfel> FilledSurfaces(const Outline& outline);

}  // namespace kelpie
