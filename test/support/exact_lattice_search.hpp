#pragma once

#include <queue>

#include "behaviors/lattice/lattice.hpp"

namespace kelpie::test {

// Dijkstra's search, which uses no estimate.
inline double ExactCostM(Lattice& lattice) {
  std::vector<double> costs_m(lattice.size(), INFINITY);
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      open;
  open.emplace(costs_m[lattice.start()] = 0, lattice.start());
  while (!open.empty()) {
    const auto [cost_m, state] = open.top();
    open.pop();
    if (lattice.IsGoal(state)) return cost_m;
    if (cost_m > costs_m[state]) continue;
    for (const Lattice::Move& move : lattice.MovesFrom(state)) {
      if (cost_m + move.cost_m < costs_m[move.state])
        open.emplace(costs_m[move.state] = cost_m + move.cost_m, move.state);
    }
  }
  return INFINITY;
}

}  // namespace kelpie::test
