#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace kelpie {

// Learns how often a device speaks, and tells when it has stopped.
class SilenceWatch {
 public:
  void NoteReading(double now_s) {
    constexpr double kLearningRate = 0.2;
    if (last_s_ && now_s > *last_s_) {
      // A silence teaches no more than a gap that was just short of one.
      const double gap_s = usual_gap_s_ ? std::min(now_s - *last_s_, LimitS()) : now_s - *last_s_;
      usual_gap_s_ = std::lerp(usual_gap_s_.value_or(gap_s), gap_s, kLearningRate);
    }
    last_s_ = now_s;
  }

  bool IsSilent(double now_s) const { return usual_gap_s_ && now_s - *last_s_ > LimitS(); }

 private:
  double LimitS() const {
    constexpr double kShortestSilenceS = 1;
    constexpr double kGapsOfSilence = 4;
    return std::max(kShortestSilenceS, kGapsOfSilence * *usual_gap_s_);
  }

  std::optional<double> last_s_;
  std::optional<double> usual_gap_s_;
};

}  // namespace kelpie
