#pragma once

#include <deque>
#include <vector>

#include "schemas/messages/devices.hpp"

namespace kelpie {

// Whether no neighbouring beam has an echo from the same surface.
bool IsLoneEcho(const LaserScan& scan, std::size_t beam);

// Tells a laser's outliers and mixed pixels from thin things. Each gives a lone echo, but only a
// thing gives it in the same place again.
class OutlierFilter {
 public:
  // Makes failed beams of the lone echoes within `range_m` that no recent scan bears out. `start`
  // and `end` are the robot's poses over the sweep, in a frame that does not jump.
  LaserScan Filter(const LaserScan& scan, const Pose2& start, const Pose2& end, double range_m);

 private:
  std::deque<std::vector<Vec2>> recent_;  // The lone echoes of the last scans.
};

}  // namespace kelpie
