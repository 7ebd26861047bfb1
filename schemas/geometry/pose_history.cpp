#include "schemas/geometry/pose_history.hpp"

#include <algorithm>

namespace kelpie {

void PoseHistory::Add(double stamp_s, const Pose2& pose) {
  // After a longer step back it is the stamps before that were wrong, or else the clock is new.
  // To wait for them to be reached again would freeze the pose.
  constexpr double kOutOfOrderS = 0.5;
  if (!std::isfinite(stamp_s)) return;
  if (!poses_.empty() && stamp_s <= poses_.back().stamp_s) {
    if (stamp_s >= poses_.back().stamp_s - kOutOfOrderS) return;
    while (!poses_.empty() && poses_.back().stamp_s >= stamp_s) poses_.pop_back();
  }
  poses_.push_back({stamp_s, pose});
  while (poses_.size() > 2 && poses_[1].stamp_s < stamp_s - span_s_) poses_.pop_front();
}

std::optional<Pose2> PoseHistory::At(double stamp_s, double reach_s) const {
  const bool in_reach = !poses_.empty() && stamp_s >= poses_.front().stamp_s - reach_s &&
                        stamp_s <= poses_.back().stamp_s + reach_s;
  if (!in_reach) return std::nullopt;
  if (poses_.size() == 1) return poses_.front().pose;
  const auto after =
      std::partition_point(poses_.begin() + 1, poses_.end() - 1,
                           [&](const StampedPose& known) { return known.stamp_s < stamp_s; });
  const StampedPose& before = *(after - 1);
  return Interpolate(before.pose, after->pose,
                     (stamp_s - before.stamp_s) / (after->stamp_s - before.stamp_s));
}

}  // namespace kelpie
