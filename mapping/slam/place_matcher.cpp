#include "mapping/slam/place_matcher.hpp"

#include <algorithm>
#include <array>

namespace kelpie {
namespace {

// How many of `others`, at `pose`, stand where the origin of `seen` looked through empty space.
int CountContradictions(std::span<const Surfel> seen, std::span<const Surfel> others,
                        const Pose2& pose) {
  constexpr int kSectors = 180;
  constexpr double kMarginM = 0.4;
  const auto sector_of = [](Vec2 point) {
    return FloorToInt((Bearing(point) / (2 * kPi) + 1) * kSectors);
  };
  std::array<double, kSectors> clear_m{};  // 0 where nothing was seen.
  for (const Surfel& surfel : seen) {
    const double range_m = Length(surfel.position);
    const int half_width = static_cast<int>(2 / std::max(0.2, range_m)) + 1;
    const int sector = sector_of(surfel.position);
    for (int i = sector - half_width; i <= sector + half_width; ++i) {
      double& known_m = clear_m[i % kSectors];
      if (known_m == 0 || range_m < known_m) known_m = range_m;
    }
  }
  const Vec2 turn = Direction(pose.yaw);
  return static_cast<int>(std::ranges::count_if(others, [&](const Surfel& other) {
    const Vec2 point = pose.position() + Rotate(other.position, turn);
    return Length(point) + kMarginM < clear_m[sector_of(point) % kSectors];
  }));
}

// The plain walls of a corridor fit anywhere along it, and fit best where they overlap most. So
// what fixes the pose in its weakest direction counts for as much as all the rest.
double EvidenceOf(const Match& match) { return std::sqrt(match.support * match.weakest_support); }

}  // namespace

std::optional<Match> RecognisePlace(const SurfelPyramid& known, const Probes& query,
                                    const SearchWindow& window) {
  constexpr int kPeaks = 8;
  constexpr double kLeastScore = 0.25;
  constexpr double kWorthMatchingShare = 0.7;  // Of the best peak's score.
  constexpr double kRivalShare = 0.8;
  constexpr double kRivalApartM = 0.3;
  constexpr double kLeastShare = 0.25;
  constexpr double kLeastSupport = 60;
  constexpr double kLeastCrossSupport = 6;
  constexpr double kMaxContradiction = 0.3;

  // A wider window has coarser cells, which bounds the work.
  const double cell_m = std::clamp(window.reach_m / 30, 0.2, 0.5);
  const std::vector<Peak> peaks =
      SearchExhaustively(known.fine.surfels(), query.coarse, window, cell_m, kPeaks);

  std::vector<Match> matches;
  for (const Peak& peak : peaks) {
    if (peaks[0].score < kLeastScore || peak.score < kWorthMatchingShare * peaks[0].score) break;
    matches.push_back(MatchFrom(known, query, {peak.pose, InformationOf(0.5, 0.2)}));
  }
  if (matches.empty()) return std::nullopt;

  Match best = *std::ranges::max_element(matches, {}, EvidenceOf);
  const bool has_rival = std::ranges::any_of(matches, [&](const Match& other) {
    return EvidenceOf(other) > kRivalShare * EvidenceOf(best) &&
           Distance(other.pose.position(), best.pose.position()) > kRivalApartM;
  });
  const double fewer = std::min(query.fine.size(), known.fine.surfels().size());
  const int contradictions =
      CountContradictions(known.fine.surfels(), query.fine, best.pose) +
      CountContradictions(query.fine, known.fine.surfels(), Inverse(best.pose));
  if (has_rival || best.support < std::max(kLeastSupport, kLeastShare * fewer) ||
      best.weakest_support < kLeastCrossSupport ||
      contradictions > kMaxContradiction * best.support) {
    return std::nullopt;
  }
  return best;
}

}  // namespace kelpie
