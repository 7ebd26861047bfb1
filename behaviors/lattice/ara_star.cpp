#include "behaviors/lattice/ara_star.hpp"

#include <algorithm>

namespace kelpie {

AraStar::AraStar(Lattice& lattice) : lattice_(lattice), nodes_(lattice.size(), Node{}) {
  const int start = lattice.start();
  if (std::isinf(lattice.Estimate(start))) return;
  nodes_[start] = {.cost_m = 0, .inconsistent = true};
  put_off_.push_back(start);
  if (lattice.IsGoal(start)) {
    goal_ = start;
    goal_cost_m_ = 0;
  }
}

std::optional<LatticePath> AraStar::Improve(double inflation, int most_expansions) {
  Reopen(inflation);
  while (!open_.empty() && open_.front().priority < goal_cost_m_) {
    if (expansions_ >= most_expansions) return std::nullopt;
    std::ranges::pop_heap(open_, std::greater{});
    const int state = open_.back().state;
    open_.pop_back();
    if (nodes_[state].inconsistent && nodes_[state].closed_in != round_) Expand(state, inflation);
  }
  if (goal_ < 0) return std::nullopt;
  return Trace(inflation);
}

// Starts a round with every state whose cost has fallen since it was last expanded.
void AraStar::Reopen(double inflation) {
  ++round_;
  for (const Entry& entry : open_) put_off_.push_back(entry.state);
  std::ranges::sort(put_off_);
  put_off_.erase(std::unique(put_off_.begin(), put_off_.end()), put_off_.end());
  open_.clear();
  for (const int state : put_off_) {
    const Node& node = nodes_[state];
    if (node.inconsistent)
      open_.push_back({node.cost_m + inflation * lattice_.Estimate(state), state});
  }
  put_off_.clear();
  std::ranges::make_heap(open_, std::greater{});
}

void AraStar::Expand(int state, double inflation) {
  ++expansions_;
  Node& node = nodes_[state];
  node.closed_in = round_;
  node.inconsistent = false;
  for (const Lattice::Move& move : lattice_.MovesFrom(state)) {
    Node& next = nodes_[move.state];
    const double cost_m = node.cost_m + move.cost_m;
    if (cost_m >= next.cost_m) continue;
    next.cost_m = cost_m;
    next.parent = state;
    next.inconsistent = true;
    if (lattice_.IsGoal(move.state) && cost_m < goal_cost_m_) {
      goal_ = move.state;
      goal_cost_m_ = cost_m;
    }
    if (next.closed_in == round_) {
      put_off_.push_back(move.state);
    } else {
      open_.push_back({cost_m + inflation * lattice_.Estimate(move.state), move.state});
      std::ranges::push_heap(open_, std::greater{});
    }
  }
}

// No path is cheaper than the most hopeful state that is still to be expanded.
LatticePath AraStar::Trace(double inflation) {
  double least_m = goal_cost_m_;
  const auto consider = [&](int state) {
    const Node& node = nodes_[state];
    if (node.inconsistent) least_m = std::min(least_m, node.cost_m + lattice_.Estimate(state));
  };
  for (const Entry& entry : open_) consider(entry.state);
  for (const int state : put_off_) consider(state);

  LatticePath path{
      .cost_m = goal_cost_m_,
      .bound = least_m < goal_cost_m_ ? std::min(inflation, goal_cost_m_ / least_m) : 1};
  for (int state = goal_; state >= 0; state = nodes_[state].parent)
    path.poses.push_back(lattice_.PoseOf(state));
  std::ranges::reverse(path.poses);
  return path;
}

}  // namespace kelpie
