#pragma once

#include <vector>

#include "mapping/slam/loop_search.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Ties each submap to the older ones that it overlaps, and finds the poses that suit all the ties.
// Where the graph already knows how two submaps lie, it only matches them. Where it does not, it
// searches as widely as it is unsure, and believes the result only after several tests.
class LoopCloser {
 public:
  void Add(Submap submap);

  // Ties what only the loops closed later have brought together.
  void Finish();

  // One for each submap.
  Corrections corrections() const;
  unsigned loops_closed() const { return loops_closed_; }

 private:
  void AddNode(Submap submap);
  Eigen::Matrix3d Distortion(int from, int to) const;
  PoseGraph::Edge EdgeOf(int from, int to, const Match& match) const;

  void MatchWithRecent(int place);
  // Returns the share of the place that those older places show too.
  double MatchWithOld(int place, const Uncertainties& uncertainties);
  std::vector<int> ChooseOldNeighbours(int place, const Uncertainties& uncertainties) const;
  Prior PriorOf(int from, int to) const;
  bool TieIfSupported(int from, int to, const Match& match, const Probes& probes);

  bool CloseLoop(int place, const Recognition& found);
  void TieAlongLoop(int place, const Recognition& found);

  void Relax(double strain_before);

  PoseGraph graph_;
  std::vector<Place> places_;
  LoopSearch search_;
  SurfelPyramid known_;  // Of one place at a time. Allocating it anew costs more than filling it.
  double unrelieved_strain_ = 0;
  unsigned loops_closed_ = 0;
};

}  // namespace kelpie
