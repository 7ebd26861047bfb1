#pragma once

#include <optional>

#include "mapping/pose/stance_tracker.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// The scan of a tilted laser as seen from above, with all of its echoes, on the ground or not.
// Nothing where the laser is nearer to upright than to level.
std::optional<LaserScan> ProjectScan(const LaserScan& scan, const StanceTracker& stances);

}  // namespace kelpie
