#pragma once

#include <queue>
#include <span>
#include <vector>

#include "schemas/geometry/grid_frame.hpp"

namespace kelpie::test {

// The textbook search, to check and to time the planner against. `extra` is what leaving each cell
// costs on top of the step, in cell lengths, and is infinite for walls, which line the border.
inline std::vector<double> PlainDijkstra(const GridFrame& frame, std::span<const double> extra,
                                         std::span<const Cell> sources) {
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<double> costs(frame.size(), INFINITY);
  for (const Cell source : sources) {
    costs[frame.Index(source)] = 0;
    queue.emplace(0, frame.Index(source));
  }
  while (!queue.empty()) {
    const auto [cost, index] = queue.top();
    queue.pop();
    if (cost > costs[index]) continue;
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const int next = index + y * frame.width + x;
        if (std::isinf(extra[next]) || std::isinf(extra[index + x]) || std::isinf(extra[next - x]))
          continue;
        const double next_cost = cost + extra[index] + (x != 0 && y != 0 ? std::numbers::sqrt2 : 1);
        if (next_cost < costs[next]) {
          costs[next] = next_cost;
          queue.emplace(next_cost, next);
        }
      }
    }
  }
  return costs;
}

}  // namespace kelpie::test
