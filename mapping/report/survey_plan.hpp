#pragma once

#include <vector>

#include "mapping/exports/mission_results.hpp"

namespace kelpie {

// The map, reduced to what a responder needs to know of each spot.
struct SurveyPlan {
  // Where cells are joined, the later kind wins.
  enum Kind : std::uint8_t { unknown, floor, opening, unseen, wall };

  GridFrame frame;  // No larger than the known part, and coarser than the map where that is huge.
  std::vector<std::uint8_t> kinds;

  // The map must have a known cell.
  static SurveyPlan Of(const MissionResults& results);

  // The stretches of unseen wall and the openings to unmapped space, the longest first. For a
  // mission that has not listed them itself.
  std::vector<Unsearched> Gaps(std::string_view why) const;
};

}  // namespace kelpie
