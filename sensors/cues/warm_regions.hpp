#pragma once

#include "schemas/messages/cues.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct WarmRegionOptions {
  double contrast_c = 2.0;  // A person who covers a third of a pixel in a warm room still shows.
  int min_pixels = 4;

  void Declare(Options options);
};

// The regions that are warmer than the picture's own background, after Robbie's section 6.
HeatCues FindWarmRegions(const ThermalImage& image, const WarmRegionOptions& options);

}  // namespace kelpie
