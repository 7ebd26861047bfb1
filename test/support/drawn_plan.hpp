#pragma once

#include "schemas/messages/maps.hpp"

namespace kelpie::test {

// A floor plan drawn in metres, in cells of 5 cm. It starts as one empty room from (0, 0).
class DrawnPlan {
 public:
  DrawnPlan(double width_m, double height_m)
      : grid_{.frame = {.origin = {-0.1, -0.1},
                        .width = static_cast<int>(std::lround(width_m / 0.05)) + 4,
                        .height = static_cast<int>(std::lround(height_m / 0.05)) + 4}} {
    grid_.cells.assign(grid_.frame.size(), 100);
    Fill({0, 0}, {width_m, height_m}, 0);
  }

  DrawnPlan& Fill(Vec2 low, Vec2 high, std::uint8_t value) {
    for (int index = 0; index < std::ssize(grid_.cells); ++index) {
      const Vec2 centre = grid_.frame.Centre(grid_.frame.CellOf(index));
      if (centre.x > low.x && centre.x < high.x && centre.y > low.y && centre.y < high.y)
        grid_.cells[index] = value;
    }
    return *this;
  }
  DrawnPlan& Solid(Vec2 low, Vec2 high) { return Fill(low, high, 100); }
  DrawnPlan& Open(Vec2 low, Vec2 high) { return Fill(low, high, 0); }

  const Grid& grid() const { return grid_; }

 private:
  Grid grid_;
};

}  // namespace kelpie::test
