#pragma once

#include <deque>
#include <optional>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// Decides, step by step, whether the gyro or the tracks tell the turn. At rest the heading is held
// and the gyro's bias is estimated (a zero-velocity update). A gyro that turns more than the tracks
// can explain is left out until the two agree again.
class HeadingFilter {
 public:
  // From one odometry reading to the next.
  struct Step {
    double duration_s = 0;
    Pose2 tracks;
    Twist twist;
    std::optional<double> gyro_turn_rad;
    bool is_rough = false;
  };

  // The turn by the gyro, less its bias. Nothing where that of the tracks must do.
  std::optional<double> Add(const Step& step);

  bool is_contradicted() const { return is_contradicted_; }

 private:
  bool Contradicts() const;
  bool GoesStraight() const;
  double BiasRadps() const;
  void LearnBias(const Step& step);

  std::deque<Step> window_;  // The last second.
  double window_s_ = 0;
  double still_s_ = 0;
  double rest_turn_rad_ = 0;
  double rest_s_ = 0;
  bool is_contradicted_ = false;
};

}  // namespace kelpie
