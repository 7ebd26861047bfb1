#include "mapping/paths/cost_field.hpp"

#include <algorithm>
#include <array>

namespace kelpie {

CostField::CostField(const GridFrame& frame, std::span<const Danger> danger,
                     std::span<const Cell> sources, std::optional<Cell> stop_at)
    : frame_(frame), danger_(danger), costs_(frame.size(), kWall) {
  for (int y = 1; y < frame.height - 1; ++y) {
    for (int index = y * frame.width + 1; index < (y + 1) * frame.width - 1; ++index) {
      costs_[index] = danger[index] == kImpassable ? kWall : kUnreached;
    }
  }
  std::vector<int> seeds;
  for (const Cell source : sources) {
    if (!frame.Contains(source) || costs_[frame.Index(source)] != kUnreached) continue;
    costs_[frame.Index(source)] = kSource;
    seeds.push_back(frame.Index(source));
  }
  Spread(std::move(seeds), stop_at && frame.Contains(*stop_at) ? frame.Index(*stop_at) : -1);
}

// Dijkstra's search without a heap. Cells wait in buckets one straight step wide. No step is
// shorter than that, so no cell can improve another of its own bucket, and their order is free.
void CostField::Spread(std::vector<int> sources, int stop_index) {
  constexpr std::uint32_t kBuckets = 32;
  constexpr std::uint32_t kDearestStep = kImpassable + kDiagonalCost;
  static_assert((kBuckets - 1) * kStraightCost > kDearestStep);
  std::array<std::vector<int>, kBuckets> buckets{std::move(sources)};
  std::uint32_t* const costs = costs_.data();
  const int width = frame_.width;
  const auto lower = [&](int next, std::uint32_t cost) {
    const std::uint32_t bucket = cost / kStraightCost;
    if (costs[next] / kStraightCost != bucket) buckets[bucket % kBuckets].push_back(next);
    costs[next] = cost;
  };
  // Returns whether the cell is open.
  const auto relax = [&](int next, std::uint32_t cost) {
    if (cost < costs[next]) lower(next, cost);
    return costs[next] != kWall;
  };

  for (std::uint32_t bucket = 0, idle = 0;
       idle < kBuckets && bucket < (kUnreached - 2 * kDearestStep) / kStraightCost; ++bucket) {
    std::vector<int>& waiting = buckets[bucket % kBuckets];
    idle = waiting.empty() ? idle + 1 : 0;
    const std::uint32_t floor = bucket * kStraightCost;
    for (const int index : waiting) {
      if (costs[index] < floor) continue;  // It has since been reached a cheaper way.
      if (index == stop_index) return;
      const std::uint32_t leaving = costs[index] + danger_[index];
      const bool west = relax(index - 1, leaving + kStraightCost);
      const bool east = relax(index + 1, leaving + kStraightCost);
      for (const int row : {index - width, index + width}) {
        if (!relax(row, leaving + kStraightCost)) continue;
        if (west) relax(row - 1, leaving + kDiagonalCost);
        if (east) relax(row + 1, leaving + kDiagonalCost);
      }
    }
    waiting.clear();
  }
}

std::vector<Vec2> CostField::Descend(Cell cell) const {
  if (!Reaches(cell)) return {};
  std::vector<Vec2> path{frame_.Centre(cell)};
  while (costs_[frame_.Index(cell)] != kSource) {
    const auto is_open = [&](Cell other) { return costs_[frame_.Index(other)] != kWall; };
    for (const Cell step :
         {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}) {
      const Cell from = cell + step;
      if (!Reaches(from) || !is_open({from.x, cell.y}) || !is_open({cell.x, from.y})) continue;
      const int index = frame_.Index(from);
      const std::uint32_t length = step.x != 0 && step.y != 0 ? kDiagonalCost : kStraightCost;
      if (costs_[index] + danger_[index] + length <= costs_[frame_.Index(cell)]) {
        cell = from;
        break;
      }
    }
    path.push_back(frame_.Centre(cell));
  }
  return path;
}

}  // namespace kelpie
