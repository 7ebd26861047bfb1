#pragma once

#include <span>
#include <vector>

#include "mapping/slam/pose_algebra.hpp"

namespace kelpie {

// Poses, and measurements of where one lies from another. The first pose is fixed.
class PoseGraph {
 public:
  struct Edge {
    int from = 0;
    int to = 0;
    Pose2 measured;  // `to` as seen from `from`.
    Information information;
    // Whether it may be wrong altogether. It then pulls ever less as it is strained.
    bool doubtful = true;
  };

  // One standard deviation.
  struct Uncertainty {
    double position_m;
    double yaw_rad;
  };

  int AddNode(const Pose2& pose);
  void AddEdge(const Edge& edge);

  // Moves the nodes from `first_free` on to where the edges are least strained.
  void Optimise(int first_free = 1);

  // Adds an edge that closes a loop, and optimises, if the other edges can give way to it without
  // more strain than chance explains. Otherwise it changes nothing and returns false.
  bool TryClosing(Edge edge);

  // The sum of the edges' squared errors in standard deviations, over the edges that reach a node
  // from `first` on. A doubtful edge adds only the logarithm of a large error.
  double Strain(int first = 0) const;

  // How well the place of `node` is known from each node, along the surest chain of edges.
  std::vector<Uncertainty> UncertaintiesOf(int node) const;

  bool Joined(int a, int b) const;
  const Pose2& pose(int node) const { return poses_[node]; }
  int size() const { return static_cast<int>(poses_.size()); }

 private:
  struct Link {
    int other;
    int edge;
    float variance_m2;  // Of x and y together, which bounds it in any direction.
    float variance_rad2;
  };

  // Returns the largest change.
  double Step(int first_free);

  template <class Visit>
  void ForEachEdgeFrom(int first, Visit visit) const;

  std::vector<Pose2> poses_;
  std::vector<Edge> edges_;
  std::vector<std::vector<Link>> links_;  // By node.
};

using Uncertainties = std::vector<PoseGraph::Uncertainty>;

}  // namespace kelpie
