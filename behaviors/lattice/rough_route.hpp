#pragma once

// The route level's dealings with ground that is not flat.

#include <span>

#include "behaviors/lattice/ara_star.hpp"

namespace kelpie {

struct LatticeOptions {
  bool enabled = true;
  double first_inflation = 5;
  int improving_expansions = 40'000;  // A count and not a time, so that equal runs stay equal.
  StabilityOptions stability;

  void Declare(Options options);
};

// The best path that ARA* finds within its budget; nothing where the robot cannot get there
// upright.
std::optional<LatticePath> PlanOnLattice(const CostMap& costs, const GroundModel& ground,
                                         const Pose2& start, Vec2 goal,
                                         const LatticeOptions& options);

// The risk at each point of a path, for a robot that faces along it. Where it might tip, that is
// large but finite.
std::vector<double> RisksAlong(std::span<const Vec2> path, const GroundModel& ground);

}  // namespace kelpie
