#include "mapping/views/walls.hpp"

#include <algorithm>
#include <array>

namespace kelpie {

bool IsWall(const Grid& map, Cell cell, double leg_span_m) {
  const int leg_cells =
      std::max(1, static_cast<int>(std::lround(leg_span_m / map.frame.resolution_m)));
  std::array<Cell, 96> found{cell};  // Whatever has more cells than this is no leg either.
  std::size_t count = 1;
  Cell low = cell;
  Cell high = cell;
  for (std::size_t i = 0; i < count; ++i) {
    for (const Cell step :
         {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}) {
      const Cell next = found[i] + step;
      const auto end = found.begin() + count;
      if (!IsOccupied(ValueAt(map, next)) || std::find(found.begin(), end, next) != end) continue;
      low = {std::min(low.x, next.x), std::min(low.y, next.y)};
      high = {std::max(high.x, next.x), std::max(high.y, next.y)};
      if (std::max(high.x - low.x, high.y - low.y) >= leg_cells || count == found.size())
        return true;
      found[count++] = next;
    }
  }
  return false;
}

std::optional<Vec2> SurfaceNormal(const Grid& map, Cell cell) {
  constexpr int kRadius = 3;
  Vec2 away;
  for (int y = -kRadius; y <= kRadius; ++y) {
    for (int x = -kRadius; x <= kRadius; ++x) {
      const int square = x * x + y * y;
      if (square == 0 || square > kRadius * kRadius + 1) continue;
      if (IsOccupied(ValueAt(map, cell + Cell{x, y}))) away = away - Vec2{1.0 * x, 1.0 * y};
    }
  }
  if (Length(away) < 1) return std::nullopt;
  return 1 / Length(away) * away;
}

bool IsNearObstacle(const Grid& map, Vec2 place) {
  const Cell cell = map.frame.CellAt(place);
  for (int y = -2; y <= 2; ++y) {
    for (int x = -2; x <= 2; ++x) {
      if (IsOccupied(ValueAt(map, cell + Cell{x, y}))) return true;
    }
  }
  return false;
}

std::optional<WallHit> CastToWall(const Grid& map, Vec2 from, Vec2 direction, double max_m,
                                  Legs legs) {
  constexpr double kOwnBodyM = 0.3;  // The laser cannot see the floor under the robot.
  constexpr int kSpecks = 2;         // Single cells stay unknown between far beams.
  std::optional<WallHit> hit;
  Cell before = map.frame.CellAt(from);
  int unknown_run = 0;
  TraceRay(map.frame, from, direction, max_m, [&](Cell cell, double entry_m) {
    const std::uint8_t value = ValueAt(map, cell);
    if (IsFree(value)) {
      before = cell;
      unknown_run = 0;
    } else if (!IsOccupied(value)) {
      return entry_m < kOwnBodyM || ++unknown_run <= kSpecks;
    } else if (legs == Legs::stop_the_ray || IsWall(map, cell)) {
      hit = {before, entry_m};
    }
    return !hit;
  });
  return hit;
}

}  // namespace kelpie
