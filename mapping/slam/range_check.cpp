#include "mapping/slam/internal/range_check.hpp"

#include <algorithm>
#include <vector>

#include "schemas/messages/beams.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kFewestCompared = 20;

// An echo of the earlier scan, from where the later one was taken.
struct RangePair {
  Vec2 expected;
  double seen_m;  // Infinity for no echo.

  double Ratio() const { return seen_m / Length(expected); }
};

std::vector<RangePair> PairRanges(const LaserScan& earlier, const LaserScan& later,
                                  const Pose2& motion) {
  constexpr std::size_t kSampledBeams = 120;
  constexpr double kSureRangeShare = 0.65;  // Further echoes may vanish for being scaled.
  const Pose2 back = Inverse(motion);
  std::vector<RangePair> pairs;
  const std::size_t beams = earlier.ranges_m.size();
  for (std::size_t i = 0; i < beams; i += 1 + beams / kSampledBeams) {
    if (!IsEcho(earlier, earlier.ranges_m[i])) continue;
    const Vec2 expected = back * BeamEnd(earlier, i) - later.mount.position();
    const std::optional<std::size_t> beam = BeamTowards(later, Bearing(expected));
    if (!beam || Length(expected) > kSureRangeShare * later.range_max_m) continue;
    const float seen_m = later.ranges_m[*beam];
    if (seen_m >= later.range_min_m && Length(expected) > 0) {
      pairs.push_back({expected, IsEcho(later, seen_m) ? seen_m : INFINITY});
    }
  }
  return pairs;
}

}  // namespace

bool MisreadsRanges(const LaserScan& earlier, const LaserScan& later, const Pose2& motion) {
  constexpr double kLeastScale = 1.15;
  constexpr double kSameScale = 0.08;
  constexpr double kMostShare = 0.7;
  // The mean of the echoes' directions is longer where they all lie on one wall, and a wrong motion
  // scales those too.
  constexpr double kOneSided = 0.68;
  std::vector<RangePair> pairs = PairRanges(earlier, later, motion);
  if (pairs.size() < kFewestCompared) return false;
  const auto middle = pairs.begin() + std::ssize(pairs) / 2;
  std::ranges::nth_element(pairs, middle, {}, &RangePair::Ratio);
  const double scale = middle->Ratio();
  if (std::isinf(scale)) {
    const auto echoes = std::ranges::count_if(
        later.ranges_m, [&](float range_m) { return IsEcho(later, range_m); });
    return 50 * echoes < std::ssize(later.ranges_m);
  }
  if (scale < kLeastScale && scale > 1 / kLeastScale) return false;

  double scaled = 0;
  Vec2 directions;
  for (const RangePair& pair : pairs) {
    if (std::abs(pair.Ratio() / scale - 1) > kSameScale) continue;
    ++scaled;
    directions = directions + 1 / Length(pair.expected) * pair.expected;
  }
  return scaled > kMostShare * static_cast<double>(pairs.size()) &&
         Length(directions) < kOneSided * scaled;
}

}  // namespace kelpie
