#include "behaviors/lattice/rough_route.hpp"

namespace kelpie {

void LatticeOptions::Declare(Options options) {
  options.Flag("enabled", enabled, "Whether to plan for stability where the ground is not flat");
  options.Number("first_inflation", first_inflation, {1, 100},
                 "The first path costs at most this many times the best");
  options.Integer("improving_expansions", improving_expansions, {0, 1e7},
                  "The work spent on bettering it");
  stability.Declare(options);
}

std::optional<LatticePath> PlanOnLattice(const CostMap& costs, const GroundModel& ground,
                                         const Pose2& start, Vec2 goal,
                                         const LatticeOptions& options) {
  constexpr int kGiveUpExpansions = 1'000'000;
  constexpr double kTightening = 0.6;  // Of the bound, from one round to the next.
  Lattice lattice(costs, ground, start, goal);
  AraStar search(lattice);
  std::optional<LatticePath> best = search.Improve(options.first_inflation, kGiveUpExpansions);
  const int most_expansions = search.expansions() + options.improving_expansions;
  while (best && best->bound > 1) {
    std::optional<LatticePath> better =
        search.Improve(std::max(1.0, kTightening * best->bound), most_expansions);
    if (!better) break;
    best = std::move(better);
  }
  return best;
}

std::vector<double> RisksAlong(std::span<const Vec2> path, const GroundModel& ground) {
  constexpr double kTippingRisk = 60;
  std::vector<double> risks;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Vec2 along =
        path[std::min(i + 1, path.size() - 1)] - path[i - std::min<std::size_t>(i, 1)];
    risks.push_back(std::min(kTippingRisk, ground.RiskAt({path[i].x, path[i].y, Bearing(along)})));
  }
  return risks;
}

}  // namespace kelpie
