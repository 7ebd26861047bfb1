#pragma once

#include <span>
#include <vector>

#include "servers/trial/score_table.hpp"
#include "servers/trial/trial.hpp"

namespace kelpie {

// Runs the trials, `jobs` at a time or one for each core where that is 0. The scores are in the
// order of the plans, and do not depend on `jobs`.
std::vector<LabelledScore> RunSeries(const Configuration& configuration,
                                     std::span<const TrialPlan> plans, int jobs);

}  // namespace kelpie
