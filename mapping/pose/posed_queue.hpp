#pragma once

#include <vector>

#include "buffers/modules/ports.hpp"
#include "schemas/geometry/pose_history.hpp"

namespace kelpie {

// How far past the newest pose the robot's motion is continued, to place a reading.
inline constexpr double kPoseReachS = 0.1;

// Holds readings back until the pose has caught up with them. The pose of a base that reports at
// 10 Hz can lag by more than kPoseReachS, and where the cycles line up it does so every time.
// `Source` is a Queue, or else has IfNew().
template <class Reading, class Source = Queue<Reading>>
class PosedQueue {
 public:
  explicit PosedQueue(Source source) : source_(std::move(source)) {}

  // Oldest first. One that is far ahead of `poses` comes out too, since no pose is about to come.
  std::vector<Sample<Reading>> Drain(const PoseHistory& poses) {
    constexpr std::ptrdiff_t kMostHeld = 32;
    TakeNew();
    auto held = waiting_.end();
    while (held != waiting_.begin() && waiting_.end() - held < kMostHeld &&
           IsJustAhead(**(held - 1), poses)) {
      --held;
    }
    std::vector<Sample<Reading>> ready(waiting_.begin(), held);
    waiting_.erase(waiting_.begin(), held);
    if (!ready.empty()) newest_ = ready.back();
    return ready;
  }

  // For a reader that wants no older ones. Empty until one has come out.
  Sample<Reading> Newest(const PoseHistory& poses) {
    Drain(poses);
    return newest_;
  }

 private:
  static bool IsJustAhead(const Reading& reading, const PoseHistory& poses) {
    constexpr double kLongestLagS = 0.5;
    if (poses.empty()) return false;
    double end_s = reading.stamp_s;
    if constexpr (requires { reading.sweep_s; }) end_s += reading.sweep_s;
    const double posed_s = poses.newest().stamp_s;
    return end_s > posed_s + kPoseReachS && end_s < posed_s + kLongestLagS;
  }

  void TakeNew() {
    if constexpr (requires { source_.Drain(); }) {
      for (Sample<Reading>& sample : source_.Drain()) waiting_.push_back(std::move(sample));
    } else if (Sample<Reading> sample = source_.IfNew()) {
      waiting_.push_back(std::move(sample));
    }
  }

  Source source_;
  std::vector<Sample<Reading>> waiting_;
  Sample<Reading> newest_;
};

// The same for a reader that may skip readings.
template <class Reading>
using PosedReader = PosedQueue<Reading, Reader<Reading>>;

}  // namespace kelpie
