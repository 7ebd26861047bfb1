#pragma once

#include <memory>

#include "mapping/terrain/height_map.hpp"
#include "mapping/terrain/scan_points.hpp"

namespace kelpie {

// Tells an inclined laser that is blind, smeared or stretched from one that sees a pit. A pit
// changes only the beams that fall into it; a fault changes those that meet walls, or known ground,
// too.
class GroundScanCheck {
 public:
  explicit GroundScanCheck(const Body& body) : half_width_m_(body.width_m / 2) {}

  // The front laser's newest, taken at `robot` on the map.
  void SetWalls(std::shared_ptr<const LaserScan> scan, const Pose2& robot);

  // What is wrong with the scan, or null. `robot` is on the map, at the middle of the sweep.
  const char* Judge(const LaserScan& scan, const Pose3& robot, const HeightMap& heights);

 private:
  // Of the beams that something else has a range for, how many go well beyond it.
  struct Votes {
    int through = 0;
    int all = 0;

    bool AreEnough() const;
    bool SayThrough() const;
  };

  Votes AskWalls(const LaserScan& scan, const Pose3& robot) const;

  double half_width_m_;
  std::shared_ptr<const LaserScan> walls_;
  Pose2 walls_from_map_;
  bool is_stretched_ = false;
};

}  // namespace kelpie
