#pragma once

#include <optional>

#include "mapping/scans/scan_pairing.hpp"
#include "mapping/slam/pose_algebra.hpp"

namespace kelpie {

// Predicts the pose at the middle of each sweep, from odometry and from the steps before.
class MotionModel {
 public:
  struct StepError {
    double distance_m = 0.03;
    double turn_rad = 0.03;
  };

  // A time without scans.
  enum class Gap {
    none,
    bridged,  // Odometry counted the way.
    blind,    // It may not have, as in a resumed mission.
  };

  // What may have happened since the last scan.
  struct Forecast {
    Prior expected;
    SweepMotion sweep;
    bool by_odometry = false;  // Or else by steady motion.
    // In case that is wrong: the robot went on as before, or did the opposite of what is expected.
    Pose2 steady;
    Pose2 contrary;
    StepError usual_error;  // Of odometry.
    Gap gap = Gap::none;
  };

  Forecast Predict(const PairedScan& scan) const;

  // The motion within the sweep if the robot came steadily to `pose`.
  SweepMotion SteadySweep(const PairedScan& scan, const Pose2& pose) const;

  // `well_fixed` says that the surfaces alone fixed the pose in every direction.
  void Update(const PairedScan& scan, const Pose2& pose, bool well_fixed);

  bool has_had_odometry() const { return has_had_odometry_; }

 private:
  struct Last {
    double stamp_s;
    Pose2 pose;
    std::optional<Pose2> odometry;
    Pose2 step;
    bool well_fixed;
  };

  std::optional<Pose2> OdometryStep(const PairedScan& scan) const;
  Gap GapBefore(const Pose2& step, double elapsed_s) const;
  // Where odometry is absent or wild.
  Forecast Coast(const PairedScan& scan, const Pose2& steady) const;
  void Learn(const Pose2& counted, const Pose2& matched);

  std::optional<Last> last_;
  std::optional<double> usual_interval_s_;
  bool has_had_odometry_ = false;
  // Their ratio is the odometry's scale, learnt where the laser can tell for where it cannot.
  double matched_m_ = 1;
  double counted_m_ = 1;
  StepError usual_error_;
};

}  // namespace kelpie
