#include "schemas/messages/maps.hpp"

#include <algorithm>

namespace kelpie {

Pose2 Corrected(const Corrections& corrections, double stamp_s, const Pose2& local) {
  const std::vector<StampedPose>& known = corrections.map_from_local;
  if (known.empty()) return local;
  const auto after = std::ranges::upper_bound(known, stamp_s, {}, &StampedPose::stamp_s);
  if (after == known.begin()) return after->pose * local;
  const StampedPose& before = *(after - 1);
  if (after == known.end()) return before.pose * local;
  // Blends the results: blending the corrections would swing far places about the origin.
  return Interpolate(before.pose * local, after->pose * local,
                     (stamp_s - before.stamp_s) / (after->stamp_s - before.stamp_s));
}

}  // namespace kelpie
