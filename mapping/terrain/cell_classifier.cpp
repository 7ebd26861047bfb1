#include "mapping/terrain/cell_classifier.hpp"

namespace kelpie {

CellClass Classify(std::span<const Vec3> points, const ClassifierOptions& options) {
  if (points.empty() || std::ssize(points) < options.min_count) return CellClass::unknown;
  const auto [lowest, highest] = std::ranges::minmax_element(points, {}, &Vec3::z);
  if (highest->z - lowest->z <= options.max_step_m) return CellClass::free;
  double sum_m = 0;
  double sum_m2 = 0;
  for (const Vec3& point : points) {
    sum_m += point.z;
    sum_m2 += point.z * point.z;
  }
  const auto count = static_cast<double>(points.size());
  const double variance_m2 = sum_m2 / count - (sum_m / count) * (sum_m / count);
  return variance_m2 > options.max_deviation_m * options.max_deviation_m ? CellClass::occupied
                                                                         : CellClass::free;
}

SortedCloud::SortedCloud(std::span<const Vec3> points, Vec2 sensor, double reach_m) {
  const auto is_in_reach = [&](const Vec3& point) {
    return std::abs(point.x - sensor.x) <= reach_m && std::abs(point.y - sensor.y) <= reach_m;
  };
  for (const Vec3& point : points) {
    if (is_in_reach(point)) box_.Include(TerrainCellAt(point.xy()));
  }
  box_ = box_.Padded(1);
  counts_.resize(box_.size());
  starts_.resize(box_.size());
  for (const Vec3& point : points) {
    if (!is_in_reach(point)) continue;
    const Cell cell = TerrainCellAt(point.xy());
    if (counts_[Index(cell)]++ == 0) cells_.push_back(cell);
  }
  const Cell own = TerrainCellAt(sensor);
  std::ranges::stable_sort(cells_, {}, [&](Cell cell) {
    return (cell.x - own.x) * (cell.x - own.x) + (cell.y - own.y) * (cell.y - own.y);
  });

  int end = 0;
  for (const Cell cell : cells_) starts_[Index(cell)] = end += counts_[Index(cell)];
  points_.resize(end);
  for (const Vec3& point : points) {
    if (is_in_reach(point)) points_[--starts_[Index(TerrainCellAt(point.xy()))]] = point;
  }
}

std::span<const Vec3> SortedCloud::In(Cell cell) const {
  return std::span(points_).subspan(starts_[Index(cell)], counts_[Index(cell)]);
}

}  // namespace kelpie
