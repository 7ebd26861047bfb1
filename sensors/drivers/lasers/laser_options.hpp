#pragma once

#include <vector>

#include "schemas/messages/devices.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// Where a real laser sits, and which of its beams meet the robot itself.
struct LaserOptions {
  Mount mount;
  std::vector<double> blind_deg;  // Pairs: from and to, anticlockwise in the laser's frame.

  void Declare(Options options);
  void DeclareBlindSectors(Options options);

  // Marks the blind beams as failed, and leaves out those at either end.
  void Blank(LaserScan& scan) const;
};

}  // namespace kelpie
