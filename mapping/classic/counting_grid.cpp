#include "mapping/classic/counting_grid.hpp"

namespace kelpie {

void CountingGrid::Draw(const ScanView& view, const Pose2& pose) {
  counts_.Draw(view, pose, [prior_views = prior_views_](Counts counts, bool solid) {
    // Halving keeps the ratio, and lets what has gone fade.
    constexpr int kMaxCount = 254;
    if (counts.seen == kMaxCount) {
      counts.seen /= 2;
      counts.occupied /= 2;
    }
    ++counts.seen;
    if (solid) ++counts.occupied;
    counts.percent = counts.occupied == 0 ? 0 : 100 * counts.occupied / (counts.seen + prior_views);
    return counts;
  });
}

double CountingGrid::SumUnder(std::span<const Vec2> points, const Pose2& pose) const {
  const GrowingGrid<Counts>& cells = counts_.cells();
  const double per_m = 1 / counts_.resolution_m();
  const Vec2 origin = per_m * pose.position();
  const Vec2 turn = per_m * Direction(pose.yaw);
  int percent = 0;
  for (const Vec2 point : points) {
    const Cell cell = FloorToCell(origin + Rotate(point, turn));
    if (cells.box().Contains(cell)) percent += cells[cell].percent;
  }
  return percent / 100.0;
}

Grid CountingGrid::Map() const {
  // Noise shares a wall's echoes among its cells, so a third of them is enough to count as solid.
  return counts_.Map([](Counts counts) -> std::uint8_t {
    return counts.seen == 0 ? kUnknownCell : std::min(100, 150 * counts.occupied / counts.seen);
  });
}

}  // namespace kelpie
