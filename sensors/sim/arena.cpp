#include "sensors/sim/arena.hpp"

#include <algorithm>
#include <limits>

namespace kelpie {

// Two rectangles overlap unless a side of one of them separates them.
bool Arena::Touches(const Body& body, const Pose2& pose) const {
  const Vec2 ahead = Direction(pose.yaw);
  const Vec2 spread{std::abs(ahead.x), std::abs(ahead.y)};
  const Vec2 half_box{Dot(spread, {body.length_m / 2, body.width_m / 2}),
                      Dot(spread, {body.width_m / 2, body.length_m / 2})};
  const double half_cell_m = plan.frame.resolution_m / 2 * (spread.x + spread.y);
  const Cell low = plan.frame.CellAt(pose.position() - half_box);
  const Cell high = plan.frame.CellAt(pose.position() + half_box);
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      if (!IsSolid({x, y})) continue;
      const Vec2 offset = plan.frame.Centre({x, y}) - pose.position();
      if (std::abs(Dot(ahead, offset)) < body.length_m / 2 + half_cell_m &&
          std::abs(Cross(ahead, offset)) < body.width_m / 2 + half_cell_m) {
        return true;
      }
    }
  }
  return std::ranges::any_of(props, [&](const Prop& prop) {
    return prop.Overlaps(body, pose) && prop.IsInTheWayOf(body, terrain.HeightAt(pose.position()));
  });
}

double Arena::CastRay(Vec2 from, Vec2 direction, double max_m) const {
  double hit_m = std::numeric_limits<double>::infinity();
  TraceRay(plan.frame, from, direction, max_m, [&](Cell cell, double entry_m) {
    if (!IsSolid(cell)) return true;
    hit_m = entry_m;
    return false;
  });
  return hit_m;
}

}  // namespace kelpie
