#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mapping/exports/mission_results.hpp"

namespace kelpie {

using Rgb = std::array<std::uint8_t, 3>;

// A picture of the map frame, with +x up and +y to the left.
struct MapPicture {
  Vec2 top_left;  // The outer corner of the first pixel: the greatest x and y.
  double pixels_per_m = 0;
  int width = 0;
  int height = 0;
  std::vector<Rgb> palette;
  std::vector<std::uint8_t> pixels;  // Places in the palette, row by row from the top.
};

// The map as the RoboCup Rescue Robot League draws it. The map must have a known cell.
MapPicture DrawLeaguePicture(const MissionResults& results);

}  // namespace kelpie
