#include "servers/trial/series.hpp"

#include <fmt/core.h>

#include "schemas/support/log.hpp"
#include "servers/trial/in_parallel.hpp"

namespace kelpie {

std::vector<LabelledScore> RunSeries(const Configuration& configuration,
                                     std::span<const TrialPlan> plans, int jobs) {
  std::vector<LabelledScore> scores(plans.size());
  InParallel(plans.size(), jobs, [&](std::size_t i) {
    scores[i] = {plans[i].name, RunTrial(configuration, plans[i])};
    LogInfo(fmt::format("{}: {}", plans[i].name, scores[i].score.outcome));
  });
  return scores;
}

}  // namespace kelpie
