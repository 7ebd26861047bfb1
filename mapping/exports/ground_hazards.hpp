#pragma once

#include <span>
#include <vector>

#include "schemas/messages/terrain.hpp"

namespace kelpie {

enum class GroundHazard : std::uint8_t {
  none,
  rubble,  // A high step, a steep slope or a low beam. A person may get past it with care.
  hole,    // Ground that lies far below the floor beside it, with no way down. Includes its rim.
};

// What the terrain map knows to be no floor, although the front laser passes freely over or under
// it. The terrain map itself marks only edges, and would leave the bottom of a pit as level ground.
class GroundHazards {
 public:
  struct Hole {
    Vec2 centre;
    double length_m = 0;
    double depth_m = 0;  // As far down as was seen.
  };

  // Floor is the ground at the start's height, that under `trajectory`, and all that joins them.
  GroundHazards(const TerrainMap& terrain, std::span<const StampedPose> trajectory);

  GroundHazard At(Vec2 place) const {
    const Cell cell = frame_.CellAt(place);
    return frame_.Contains(cell) ? cells_[frame_.Index(cell)] : GroundHazard::none;
  }
  bool Has(GroundHazard hazard) const;

  // Those of the terrain map.
  const GridFrame& frame() const { return frame_; }
  const std::vector<GroundHazard>& cells() const { return cells_; }

  const std::vector<Hole>& holes() const { return holes_; }

 private:
  void AddHoles(const TerrainMap& terrain, std::span<const double> rises_m);

  GridFrame frame_;
  std::vector<GroundHazard> cells_;
  std::vector<Hole> holes_;
};

}  // namespace kelpie
