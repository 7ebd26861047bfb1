#pragma once

#include "mapping/terrain/depth_view.hpp"
#include "mapping/terrain/height_map.hpp"
#include "schemas/messages/maps.hpp"

// Something black shows only as a hole in the depth image, where a mapped wall should have
// answered. It lies somewhere along those rays, so each view carves its visual hull further.

namespace kelpie {

void CarveDarkSpace(const DepthView& view, const Grid& walls, const Body& body, double floor_m,
                    HeightMap& heights);

inline bool IsDark(const GroundCell& ground) {
  return (ground.dark_bands & ~ground.clear_bands) != 0 && !ground.trodden;
}

}  // namespace kelpie
