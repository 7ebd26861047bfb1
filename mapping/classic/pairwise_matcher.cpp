#include "mapping/classic/pairwise_matcher.hpp"

#include "mapping/slam/motion_model.hpp"
#include "mapping/slam/surfel_matcher.hpp"

namespace kelpie {

struct PairwiseMatcher::State {
  MotionModel motion;
  SurfelPyramid kept;
  std::optional<Pose2> kept_at;
};

PairwiseMatcher::PairwiseMatcher(const OutlineOptions& options)
    : options_(options), state_(std::make_unique<State>()) {}
PairwiseMatcher::~PairwiseMatcher() = default;

PairwiseMatcher::Matched PairwiseMatcher::Follow(const PairedScan& scan) {
  const MotionModel::Forecast forecast = state_->motion.Predict(scan);
  Outline outline = TraceOutline(*scan.scan, forecast.sweep, options_);
  const Probes probes = Probes::Of(outline);
  Match best = MatchFrom(state_->kept, probes, forecast.expected);
  for (const Pose2& start : {forecast.steady, forecast.contrary}) {
    constexpr double kClearlyBetter = 1.05;
    const Match rival = MatchFrom(state_->kept, probes, {start, forecast.expected.information});
    if (rival.support > kClearlyBetter * best.support + 2) best = rival;
  }
  state_->motion.Update(scan, best.pose, /*well_fixed=*/false);

  // Each change of partner adds its error for good, so one is kept while they overlap well.
  constexpr double kPartnerKeptM = 0.5;
  if (!state_->kept_at || Displacement(Between(*state_->kept_at, best.pose)) > kPartnerKeptM ||
      2 * best.support < probes.fine.size()) {
    state_->kept.Clear();
    state_->kept.Add(FilledSurfaces(outline), best.pose);
    state_->kept_at = best.pose;
  }
  return {std::move(outline), best.pose, forecast.sweep};
}

}  // namespace kelpie
