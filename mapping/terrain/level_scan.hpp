#pragma once

// Keeps phantom walls out of the 2D map: those that a tilted laser draws on the floor, and those
// that a level one draws on a ramp.

#include <memory>

#include "buffers/modules/ports.hpp"
#include "mapping/terrain/scan_points.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// The scan as a level laser in the same place would give it, with kNoWall for beams that end on the
// ground or an overhang. `laser` is in the level frame that has the robot's place, heading and
// `elevation_m`, and `robot` is that frame on the terrain's map.
LaserScan LevelScan(const LaserScan& scan, const SweptPose& laser, const Pose2& robot,
                    double elevation_m, const TerrainMap& terrain);

// For a mapper, which must learn nothing from those beams: they have failed.
std::shared_ptr<const LaserScan> WallsOnly(std::shared_ptr<const LaserScan> scan);

// Frees the cells of a 2D map where the terrain shows raised ground that can be driven on.
void ClearPhantomWalls(Grid& map, const TerrainMap& terrain);

// Reads `level_scan`, or `scan` where nothing levels it.
class LevelScanReader {
 public:
  explicit LevelScanReader(Ports& ports)
      : raw_(ports.Read(topics::kScan)), level_(ports.Read(topics::kLevelScan)) {}

  Sample<LaserScan> Latest() {
    Sample<LaserScan> level = level_.Latest();
    return level ? level : raw_.Latest();
  }

  Sample<LaserScan> IfNew() {
    Sample<LaserScan> scan = Latest();
    return std::exchange(last_, scan.value) == scan.value ? Sample<LaserScan>{} : scan;
  }

 private:
  Reader<LaserScan> raw_;
  Reader<LaserScan> level_;
  std::shared_ptr<const LaserScan> last_;
};

}  // namespace kelpie
