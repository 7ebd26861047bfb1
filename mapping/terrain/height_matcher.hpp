#pragma once

#include <optional>
#include <span>

#include "mapping/terrain/height_map.hpp"

namespace kelpie {

// How much too high a cloud lies, judged by the level ground in it that is on the map already.
// Nothing where there is too little of that near the robot.
std::optional<double> HeightErrorM(const HeightMap& heights, std::span<const Vec3> points,
                                   Vec2 robot);

}  // namespace kelpie
