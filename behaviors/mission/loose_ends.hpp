#pragma once

// What is left when the search has nowhere more to go, or no more time.

#include <vector>

#include "behaviors/mission/survey.hpp"

namespace kelpie {

// The places where something cuts the robot off from a good deal of unsearched space.
std::vector<Errand> FindBlockages(const Survey& survey);

// All that was not searched, gathered into places, largest first. What could still have been
// reached gets `reason_if_reachable`.
std::vector<Unsearched> ListUnsearched(const Survey& survey,
                                       const std::string& reason_if_reachable);

}  // namespace kelpie
