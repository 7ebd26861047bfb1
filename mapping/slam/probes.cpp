#include "mapping/slam/probes.hpp"

namespace kelpie {
namespace {

Surfel SurfelOf(const OutlinePoint& point) {
  constexpr double kNoiseGrowthPerM = 0.1;
  constexpr double kClutterWeight = 0.3;
  const double noise = 1 + kNoiseGrowthPerM * point.range_m;
  return {point.position, point.normal,
          std::lerp(kClutterWeight, 1.0, point.flatness) / (noise * noise)};
}

}  // namespace

Probes Probes::Of(const Outline& outline) {
  constexpr double kCoarseSpacingM = 0.25;
  Probes probes;
  probes.fine.reserve(outline.points.size());
  probes.coarse.reserve(outline.points.size());
  for (const OutlinePoint& point : outline.points) {
    if (point.kind != OutlinePoint::Kind::surface) continue;
    probes.fine.push_back(SurfelOf(point));
    if (probes.coarse.empty() ||
        Distance(point.position, probes.coarse.back().position) > kCoarseSpacingM) {
      probes.coarse.push_back(probes.fine.back());
    }
  }
  return probes;
}

Probes Probes::Of(std::span<const Surfel> surfels) {
  SurfelMap thinned(SurfelPyramid::kCoarseM);
  thinned.Add(surfels);
  Probes probes{{surfels.begin(), surfels.end()}, thinned.surfels()};
  constexpr double kWellSeen = 2;
  for (Surfel& probe : probes.fine) probe.weight /= probe.weight + kWellSeen;
  for (Surfel& probe : probes.coarse) probe.weight /= probe.weight + kWellSeen;
  return probes;
}

std::vector<Surfel> FilledSurfaces(const Outline& outline) {
  std::vector<Surfel> surfels;
  surfels.reserve(2 * outline.points.size());
  for (std::size_t i = 0; i < outline.points.size(); ++i) {
    const OutlinePoint& point = outline.points[i];
    if (point.kind != OutlinePoint::Kind::surface) continue;
    const Surfel surfel = SurfelOf(point);
    surfels.push_back(surfel);
    if (!point.joined) continue;
    const Vec2 gap = outline.points[i + 1].position - point.position;
    const int pieces = static_cast<int>(Length(gap) / (1.5 * SurfelPyramid::kFineM)) + 1;
    for (int piece = 1; piece < pieces; ++piece) {
      surfels.push_back(
          {point.position + (1.0 * piece / pieces) * gap, point.normal, 0.2 * surfel.weight});
    }
  }
  return surfels;
}

}  // namespace kelpie
