#pragma once

#include <vector>

#include "mapping/victims/sighting.hpp"
#include "schemas/messages/cues.hpp"

namespace kelpie {

// One region of one picture, at one place on the map where it may be.
struct Clue {
  enum class Sense { heat, movement };
  enum class Shape {
    whole,
    cut,    // By the top or the bottom of the picture, so it may be taller than it looks.
    figure  // Tall enough for someone on their feet, who is seldom where the wall behind them is.
  };

  Sense sense = Sense::heat;
  double stamp_s = 0;
  Vec3 eye;
  Sighting sighting;
  Shape shape = Shape::whole;
  WarmRegion heat;                // Empty for movement.
  double pose_uncertainty_m = 0;  // What the robot's doubt of its own pose adds to the sighting's.
  double extent_m = 0;            // The longer side of its region.
};

// A region's clues: one, two at a corner, or none. See PlaceOnMap().
std::vector<Clue> CluesOf(const View& view, const WarmRegion& region);
std::vector<Clue> CluesOf(const View& view, const MovingRegion& region);

}  // namespace kelpie
