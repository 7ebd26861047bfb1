#include "servers/trial/series.hpp"

#include <atomic>
#include <future>
#include <thread>

#include <fmt/core.h>

#include "schemas/support/log.hpp"

namespace kelpie {

std::vector<LabelledScore> RunSeries(const Configuration& configuration,
                                     std::span<const TrialPlan> plans, int jobs) {
  std::vector<LabelledScore> scores(plans.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < plans.size(); i = next++) {
      scores[i] = {plans[i].name, RunTrial(configuration, plans[i])};
      LogInfo(fmt::format("{}: {}", plans[i].name, scores[i].score.outcome));
    }
  };
  const std::size_t wanted = jobs > 0 ? jobs : std::max(1U, std::thread::hardware_concurrency());
  std::vector<std::future<void>> workers(std::min(wanted, plans.size()));
  for (std::future<void>& worker : workers) worker = std::async(std::launch::async, work);
  for (std::future<void>& worker : workers) worker.get();
  return scores;
}

}  // namespace kelpie
