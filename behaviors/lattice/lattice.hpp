#pragma once

#include <queue>
#include <vector>

#include "behaviors/lattice/ground_model.hpp"
#include "behaviors/lattice/paged_table.hpp"
#include "mapping/paths/cost_map.hpp"

namespace kelpie {

// The graph of Hector's section 5.3: places about 0.1 m apart with 16 headings each, joined by
// moves ahead, which may bend, and by turns on the spot. A move costs its length and the cost map's
// danger, times the risk of standing where it ends.
class Lattice {
 public:
  static constexpr int kHeadings = 16;

  struct Move {
    int state;
    double cost_m;
  };

  // `costs` and `ground` must outlive it, and the two places must lie on the cost map.
  Lattice(const CostMap& costs, const GroundModel& ground, const Pose2& start, Vec2 goal);

  int size() const { return static_cast<int>(frame_.size()) * kHeadings; }
  int start() const { return start_; }
  bool IsGoal(int state) const { return state / kHeadings == goal_; }
  Pose2 PoseOf(int state) const;

  // Valid until the next call.
  const std::vector<Move>& MovesFrom(int state);

  // The cost to the goal without headings or risk, which never overestimates. Infinity where there
  // is no way.
  double Estimate(int state);

 private:
  double StepCostM(int from, int heading) const;
  double Risk(int state);

  const CostMap& costs_;
  const GroundModel& ground_;
  GridFrame frame_;
  std::vector<float> weights_;  // The cost of a metre in each place, at its safest spot.
  std::vector<Cell> spots_;     // That spot, on the cost map.
  int start_;
  int goal_;
  PagedTable<float> risks_;
  std::vector<Move> moves_;

  // A search from the goal, which goes only as far as it has been asked to.
  std::vector<double> to_goal_m_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      wave_;
};

}  // namespace kelpie
