#pragma once

#include <vector>

#include "buffers/pictures/jpeg.hpp"

namespace kelpie {

struct PixelBox {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;
};

// The parts of a grey picture that could be a printed code: those crowded with corners. It costs a
// small share of what a decoder does, and spares the decoders all bare walls and floors.
std::vector<PixelBox> FindPatterns(const Raster& grey);

}  // namespace kelpie
