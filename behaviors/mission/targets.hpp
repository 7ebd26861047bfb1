#pragma once

#include <vector>

#include "behaviors/mission/mission_inputs.hpp"

namespace kelpie {

// Something that the search has to look at.
struct Target {
  enum class Kind {
    surface,   // A stretch of wall that the thermal camera has not seen.
    opening,   // A stretch of frontier, where mapped floor meets the unknown.
    floor,     // A place to have been.
    victim,    // A hypothesis to verify.
    blockage,  // Something in the way, which may have gone.
    rubble,    // A side of something low or overhead that the thermal camera has not seen.
  };

  Kind kind = Kind::surface;
  Vec2 position;  // In a free cell.
  Vec2 normal;    // Towards where it can be seen from.
  std::vector<Vec2> cells;
  double extent_m = 0;
  std::uint32_t victim_id = 0;
  double height_m = 0.6;

  bool IsForCamera() const {
    return kind == Kind::surface || kind == Kind::rubble || kind == Kind::victim;
  }
};

// Each cuts what lies in the area into short stretches that face one way.
std::vector<Target> FindOpenings(const Grid& map, Area area);
std::vector<Target> FindUnsearchedSurfaces(const Grid& map, const Grid& coverage, Area area);

// Both of the above and the unseen sides of rubble, as far as the robot has the sensors.
std::vector<Target> FindAllTargets(const MissionInputs& inputs, Area area);

std::vector<Target> FindUnverifiedVictims(const Grid& map, const Victims& victims);

// Whether there is still a reason to look at it.
bool IsOutstanding(const Target& target, const MissionInputs& inputs);

}  // namespace kelpie
