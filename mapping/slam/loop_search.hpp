#pragma once

#include <optional>
#include <vector>

#include "mapping/slam/place.hpp"
#include "mapping/slam/surfel_matcher.hpp"

namespace kelpie {

struct Recognition {
  int place;         // The old one.
  Match match;       // Where the newest place lies from it.
  bool as_believed;  // It only bears out what the graph says already.
};

// Looks for the newest place among the old ones that the graph is unsure about, as widely as it is
// unsure. What would move the map is reported only once it has been found from two places.
class LoopSearch {
 public:
  // Call it once for each new place. `uncertainties` are those of that place.
  std::optional<Recognition> Find(const PoseGraph& graph, std::span<const Place> places,
                                  const Uncertainties& uncertainties);

 private:
  std::vector<int> ChooseCandidates(const PoseGraph& graph, std::span<const Place> places,
                                    const Uncertainties& uncertainties);
  bool IsConfirmed(const PoseGraph& graph, const PoseGraph::Edge& closure);

  std::vector<PoseGraph::Edge> unconfirmed_;
  SurfelPyramid known_;  // Kept only for its memory.
  int failures_ = 0;     // In a row.
  std::size_t turn_ = 0;
};

}  // namespace kelpie
