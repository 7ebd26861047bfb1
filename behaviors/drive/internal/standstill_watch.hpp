#pragma once

#include <optional>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// Tells when a robot under autonomy has stayed in one place for longer than any part of a search
// takes, whatever the cause, so that no hold goes unannounced.
class StandstillWatch {
 public:
  static constexpr double kLongestS = 20;

  // `is_due_to_move` is false where somebody has asked the robot to stand.
  bool IsOverdue(double now_s, Vec2 place, bool is_due_to_move) {
    constexpr double kOnePlaceM = 0.3;  // Backing off and trying again is no progress.
    if (!is_due_to_move || !since_s_ || Distance(place, place_) > kOnePlaceM) {
      since_s_ = now_s;
      place_ = place;
    }
    return now_s - *since_s_ > kLongestS;
  }

 private:
  std::optional<double> since_s_;
  Vec2 place_;
};

}  // namespace kelpie
