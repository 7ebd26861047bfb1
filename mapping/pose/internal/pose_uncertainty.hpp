#pragma once

#include "mapping/pose/slip_gauge.hpp"

namespace kelpie {

// How far the pose may have drifted since the start: a covariance that is propagated along the
// path, with more noise wherever the laser did not pin a step. Closed loops are given no credit, so
// it errs on the large side. docs/mapping.md has the figures.
class PoseUncertainty {
 public:
  PoseUncertainty();
  PoseUncertainty(double position_m, double heading_rad);

  // `unaided_turn_rad` is that of dead reckoning.
  void Add(const PoseFix& fix, double unaided_turn_rad);

  // On a slope the tracks slip, and the ground hides walls from the laser.
  void SetTilt(double tilt_rad) { tilt_rad_ = tilt_rad; }

  // As it stands where dead reckoning has carried the last fix to `local`.
  PoseUncertainty CarriedTo(double stamp_s, const Pose2& local, double unaided_turn_rad) const;

  // Standard deviations; the first along the least certain direction, or more.
  double position_m() const { return std::sqrt(position_m2_); }
  double heading_rad() const { return std::sqrt(heading_rad2_); }

 private:
  // The errors of steps in a row that the laser does not pin are alike, and so add up linearly.
  struct Run {
    double error_m = 0;
    double error_rad = 0;
  };

  void Move(Vec2 step);
  void Reckon(double length_m, double error_m, double error_rad);
  void ReckonBlindly(double stamp_s, const Pose2& local, double unaided_turn_rad);
  double SkidM(double turn_rad) const;
  double ErrorPerM() const;

  double position_m2_;
  double heading_rad2_;
  Vec2 lever_m_rad2_;  // The covariance of position and heading, turned by a right angle.
  Run run_;
  double unpinned_m_ = 0;  // Lately, and while no slip was known.
  SlipGauge slip_gauge_;
  double tilt_rad_ = 0;
  bool slips_ = false;
  bool has_had_odometry_ = false;
  std::optional<PoseFix> last_;
  double unaided_turn_rad_ = 0;
};

}  // namespace kelpie
