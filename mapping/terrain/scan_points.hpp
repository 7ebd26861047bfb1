#pragma once

#include <vector>

#include "schemas/geometry/space.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// A laser's pose at the first beam of a scan and at the last.
struct SweptPose {
  Pose3 start;
  Pose3 end;
};

// Where the beams end, as the median of each few that are no mixed pixels. A steep beam with no
// echo has found a void, and ends `void_m` away unless that is zero.
std::vector<Vec3> ScanPoints(const LaserScan& scan, const SweptPose& laser, double void_m = 0);

}  // namespace kelpie
