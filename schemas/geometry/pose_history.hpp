#pragma once

#include <deque>
#include <optional>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// The last seconds of a moving pose, so that a reading can be paired with it by stamp.
class PoseHistory {
 public:
  explicit PoseHistory(double span_s) : span_s_(span_s) {}

  // Ignores a stamp that does not rise. One that is over 0.5 s back overrules the later ones.
  void Add(double stamp_s, const Pose2& pose);

  // Interpolates. Up to `reach_s` outside the known span it continues the motion at that end, and
  // further out it gives nothing.
  std::optional<Pose2> At(double stamp_s, double reach_s = 0) const;

  bool empty() const { return poses_.empty(); }
  const StampedPose& newest() const { return poses_.back(); }

 private:
  double span_s_;
  std::deque<StampedPose> poses_;
};

}  // namespace kelpie
