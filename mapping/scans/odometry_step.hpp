#pragma once

#include <algorithm>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// Whether a ground robot can have come so far between two scans. If not, its odometry was reset or
// is wild. The time may be wild too, so no pause explains more than kLongestGapM.
inline bool IsPossibleStep(const Pose2& step, double elapsed_s) {
  constexpr double kLongestJumpM = 3;
  constexpr double kTopSpeedMps = 3;
  constexpr double kLongestGapM = 50;
  return Length(step.position()) < std::min(kLongestJumpM + kTopSpeedMps * elapsed_s, kLongestGapM);
}

}  // namespace kelpie
