#include "mapping/classic/particle_filter.hpp"

#include <utility>

namespace kelpie {
namespace {

// Taken from the view, so that they are set into their surfaces just as the grid's walls are.
std::vector<Vec2> EchoesOf(const ScanView& view) {
  std::vector<Vec2> echoes;
  for (const ScanView::Corner& corner : view.corners()) {
    if (corner.solid == ScanView::Solid::nothing) continue;
    echoes.push_back({ScanView::kUnitM * corner.x, ScanView::kUnitM * corner.y});
  }
  return echoes;
}

}  // namespace

void ParticleFilterOptions::Declare(Options options) {
  options.Number("resolution_m", resolution_m, {0.01, 0.5}, "The side of a cell of the map");
  options.Integer("particles", particles, {20, 100'000}, "How many guesses of the pose are kept");
  options.Number("best_share", best_share, {0.001, 1}, "The pose is the mean of this share");
  options.Integer("prior_views", prior_views, {0, 1000},
                  "A cell seen only this often has half its weight");
  options.Number("turn_error", noise.turn_share, {0, 1}, "As a share of the turn");
  options.Number("turn_error_deg_per_m", noise.turn_deg_per_m, {0, 90}, "While driving");
  options.Number("distance_error", noise.distance_share, {0, 1}, "As a share of the distance");
  outline.Declare(options);
}

std::vector<Vec2> ReduceScanPoints(std::span<const Vec2> points) {
  constexpr double kSpacingM = 0.15;
  constexpr double kGapM = 0.225;
  std::vector<Vec2> reduced;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const bool ends_segment = i == 0 || i + 1 == points.size() ||
                              Distance(points[i - 1], points[i]) > kGapM ||
                              Distance(points[i], points[i + 1]) > kGapM;
    if (ends_segment || Distance(reduced.back(), points[i]) >= kSpacingM) {
      reduced.push_back(points[i]);
    }
  }
  return reduced;
}

ParticleFilter::ParticleFilter(const ParticleFilterOptions& options)
    : options_(options),
      matcher_(options.outline),
      grid_(options.resolution_m, options.prior_views),
      cloud_(options.particles, {}) {}

Placement ParticleFilter::Place(const PairedScan& scan) {
  // Resampling a robot that stands still would only thin out the guesses.
  constexpr double kLeastStepM = 0.02;
  constexpr double kLeastTurnRad = Radians(5);
  constexpr double kRedrawS = 0.5;  // So that it sees a door open.

  const PairwiseMatcher::Matched matched = matcher_.Follow(scan);
  const bool is_first = !matched_;
  Pose2 step = is_first ? matched.middle : Between(*matched_, matched.middle);
  const bool moves =
      is_first || Length(step.position()) >= kLeastStepM || std::abs(step.yaw) >= kLeastTurnRad;
  if (moves || scan.stamp_s - drawn_s_ >= kRedrawS) {
    const ScanView view(matched.outline, options_.resolution_m);
    if (moves) {
      Localise(view, std::exchange(step, {}));
      matched_ = matched.middle;
    }
    grid_.Draw(view, pose_ * step);
    drawn_s_ = scan.stamp_s;
  }
  return {pose_ * step * Inverse(matched.sweep.to_middle)};
}

void ParticleFilter::Localise(const ScanView& view, const Pose2& step) {
  const std::vector<Vec2> points = ReduceScanPoints(EchoesOf(view));
  cloud_.Resample();
  cloud_.Drift(step, options_.noise);
  cloud_.Measure([&](const Pose2& pose) { return grid_.SumUnder(points, pose); });
  pose_ = cloud_.MeanOfBest(options_.best_share);
}

Particles ParticleFilter::particles() const {
  Particles particles;
  for (const auto& [pose, weight] : cloud_.particles()) {
    particles.poses.push_back(pose);
    particles.weights.push_back(static_cast<float>(weight));
  }
  return particles;
}

}  // namespace kelpie
