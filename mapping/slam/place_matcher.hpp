#pragma once

#include <optional>
#include <span>

#include "mapping/slam/correlative_search.hpp"
#include "mapping/slam/surfel_matcher.hpp"

namespace kelpie {

// Where `query` lies in `known`, if within the window it fits well in one place and in no other.
// Each holds the surroundings of a pose of the robot, in that pose's frame.
std::optional<Match> RecognisePlace(const SurfelPyramid& known, const Probes& query,
                                    const SearchWindow& window);

}  // namespace kelpie
