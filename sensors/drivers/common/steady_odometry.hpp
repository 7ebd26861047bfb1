#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// Keeps a base's pose free of jumps when the base restarts and counts from zero again. What it
// travelled while it was out of touch is kept.
class SteadyOdometry {
 public:
  Pose2 Add(const Pose2& reported, double now_s) {
    const std::optional<StampedPose> before = std::exchange(last_, StampedPose{now_s, reported});
    if (before && IsJump(*before, *last_)) {
      steady_from_reported_ = steady_from_reported_ * before->pose * Inverse(reported);
    }
    return steady_from_reported_ * reported;
  }

  const Pose2& steady_from_reported() const { return steady_from_reported_; }

 private:
  static bool IsJump(const StampedPose& from, const StampedPose& to) {
    constexpr double kFastestMps = 2;
    constexpr double kFastestRadps = 6;
    constexpr double kBurstS = 0.25;    // Readings may arrive closer than they were taken.
    constexpr double kLongestRunS = 3;  // A watchdog has stopped the base by then.
    const double elapsed_s = to.stamp_s - from.stamp_s;
    const bool is_origin = Length(to.pose.position()) < 0.005 && std::abs(to.pose.yaw) < 0.005;
    if (is_origin && elapsed_s > kBurstS) return true;
    const double moving_s = std::min(elapsed_s + kBurstS, kLongestRunS);
    const Pose2 step = Between(from.pose, to.pose);
    return Length(step.position()) > kFastestMps * moving_s ||
           std::abs(step.yaw) > kFastestRadps * moving_s;
  }

  std::optional<StampedPose> last_;
  Pose2 steady_from_reported_;
};

}  // namespace kelpie
