#pragma once

#include <optional>

#include "schemas/messages/beams.hpp"

namespace kelpie {

// For a sample of the earlier scan's echoes up to `max_range_m`, calls `visit(expected_m, seen_m)`:
// the range at which the later scan should show each after `motion`, and what it has there.
template <class Visit>
void CompareEchoes(const LaserScan& earlier, const LaserScan& later, const Pose2& motion,
                   double max_range_m, Visit visit) {
  const Pose2 back = Inverse(motion);
  for (std::size_t i = 0; i < earlier.ranges_m.size(); i += 1 + earlier.ranges_m.size() / 120) {
    if (!IsEcho(earlier, earlier.ranges_m[i]) || earlier.ranges_m[i] > max_range_m) continue;
    const Vec2 expected = back * BeamEnd(earlier, i) - later.mount.position();
    if (const std::optional<std::size_t> beam = BeamTowards(later, Bearing(expected))) {
      visit(Length(expected), later.ranges_m[*beam]);
    }
  }
}

}  // namespace kelpie
