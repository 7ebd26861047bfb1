#pragma once

#include <optional>

#include "sensors/sim/sim_laser.hpp"

namespace kelpie::test {

// A laser that is not mounted as its scans say.
struct MisreportedLaser {
  using Reading = LaserScan;

  std::optional<LaserScan> Poll(double now_s) {
    std::optional<LaserScan> scan = laser.Poll(now_s);
    if (scan) scan->mount = claimed;
    return scan;
  }

  SimLaser laser;
  Mount claimed;
};

}  // namespace kelpie::test
