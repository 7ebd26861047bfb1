#pragma once

#include "schemas/messages/cues.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct WarmRegionOptions {
  double contrast_c = 2.0;  // A person who covers a third of a pixel in a warm room still shows.
  int min_pixels = 4;
  double person_contrast_c = 3.8;  // Sunlit walls and seats just left are warmer by less.
  double person_min_c = 25;        // Clothing reads well below skin.
  double skin_c = 29;
  double person_max_c = 42;

  void Declare(Options options);
};

// The regions that are warmer than the picture's own background, after Robbie's section 6, each
// with a verdict on whether it reads like a person.
HeatCues FindWarmRegions(const ThermalImage& image, const WarmRegionOptions& options);

}  // namespace kelpie
