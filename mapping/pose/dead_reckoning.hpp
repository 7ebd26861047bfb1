#pragma once

#include <deque>
#include <optional>

#include "buffers/modules/module.hpp"
#include "mapping/pose/internal/heading_filter.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Takes distance from the tracks and heading from the gyro, because tracks skid in every turn.
// While the gyro is silent or contradicts the tracks, it takes both from the tracks.
class DeadReckoning {
 public:
  explicit DeadReckoning(const Pose2& start = {}) : pose_(start) {}

  void Add(const Attitude& attitude);

  // The same reading with the corrected pose, which is `start` for the first reading.
  Odometry Add(const Odometry& odometry);

  // A mapper has placed a scan of that time, and so made up for every error before it.
  void NoteFix(double stamp_s);

  bool gyro_is_contradicted() const { return heading_.is_contradicted(); }

 private:
  struct Leg {
    double stamp_s = 0;
    Pose2 from;
    Pose2 by_tracks;
  };

  void RetraceByTracks();

  struct Previous {
    double stamp_s = 0;
    Pose2 tracks;
    std::optional<double> gyro_yaw_rad;
  };

  PoseHistory gyro_{/*span_s=*/2};
  std::optional<Previous> previous_;
  HeadingFilter heading_;
  std::deque<Leg> unfixed_;  // Those that relied on the gyro, and that no scan has checked.
  Pose2 pose_;
  double unaided_turn_rad_ = 0;
  double level_share_ = 1;  // Of what the tracks travel on a slope.
  double since_tilt_m_ = INFINITY;
};

// Where `dead_reckoning` holds a value at its first cycle, as in a resumed mission, it carries on
// from that pose.
class DeadReckoningModule : public Module {
 public:
  // A gyro that is left out is a fault of a live robot, and no reason to refuse a recording.
  enum class Source { recording, robot };

  explicit DeadReckoningModule(Ports& ports, Source source = Source::recording);
  void Cycle(double now_s) override;

 private:
  Source source_;
  Queue<Attitude> attitudes_;
  Queue<Odometry> odometry_;
  Reader<Odometry> earlier_;
  Reader<PoseFix> fixes_;
  Writer<Odometry> corrected_;
  DeadReckoning dead_reckoning_;
  bool started_ = false;
};

}  // namespace kelpie
