#pragma once

#include <span>
#include <vector>

#include "schemas/messages/maps.hpp"

namespace kelpie {

// Cuts the floor at its doors: a room is a connected space that is wider than a door. Table legs
// divide nothing.
class Rooms {
 public:
  static constexpr int kNone = 0;

  explicit Rooms(const Grid& map);

  // The room that a place is in or at the wall of; kNone in a door or a narrow passage.
  int At(Vec2 place) const;

  double AreaM2(int room) const { return areas_m2_[room]; }

 private:
  void GrowToWalls(std::span<const std::uint8_t> open);

  GridFrame frame_;
  std::vector<int> labels_;
  std::vector<double> areas_m2_;
};

}  // namespace kelpie
