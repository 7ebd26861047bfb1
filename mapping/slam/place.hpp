#pragma once

#include <span>

#include "mapping/slam/pose_graph.hpp"
#include "mapping/slam/submap.hpp"

namespace kelpie {

// A submap that has become the graph's node of the same index.
struct Place : Submap {
  Vec2 centre;             // Of the surfels.
  bool redundant = false;  // Older places show the same, so its surfels are soon dropped.
};

inline constexpr int kContextPlaces = 3;  // So many before or after a place help to recognise it.
inline constexpr double kOverlapM = 6;    // Places whose centres are further apart share little.
inline constexpr double kDrawInM = 0.5;   // Matching finds a pose from this far without a search.
inline constexpr double kSearchSigmas = 4;

inline bool IsSure(const PoseGraph::Uncertainty& uncertainty) {
  return kSearchSigmas * uncertainty.position_m < kDrawInM;
}

// In the map frame.
inline Vec2 CentreOf(const PoseGraph& graph, std::span<const Place> places, int place) {
  return graph.pose(place) * places[place].centre;
}

}  // namespace kelpie
