#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "schemas/messages/devices.hpp"

namespace kelpie {

// How the robot moved while the laser swept, as seen from its pose at the first beam.
struct SweepMotion {
  Pose2 to_middle;
  Pose2 to_end;
};

// A scan with what dead reckoning says about it.
struct PairedScan {
  std::shared_ptr<const LaserScan> scan;
  double stamp_s = 0;             // The scan's, made to rise where it stepped back or repeated.
  std::optional<Pose2> odometry;  // At the first beam.
  SweepMotion sweep;              // None without odometry.
  bool is_partial = false;        // Ground hides some of the walls, so a poor match proves little.
  bool is_followed = false;       // Odometry has run without a break since the scan before.
};

// Pairs scans with odometry by stamp, whichever arrives first. Every scan comes out, in order.
class ScanPairing {
 public:
  // A scan waits up to `patience_s` for odometry that covers it.
  explicit ScanPairing(double patience_s) : patience_s_(patience_s) {}

  void Add(const Odometry& odometry, double now_s);
  void Add(std::shared_ptr<const LaserScan> scan, double now_s);

  // The oldest scan, if it need wait no longer. At a `now_s` of infinity none need wait.
  std::optional<PairedScan> Next(double now_s);

  unsigned stamps_out_of_order() const { return stamps_out_of_order_; }

 private:
  struct Waiting {
    std::shared_ptr<const LaserScan> scan;
    double since_s;
  };

  std::optional<Pose2> OdometryAt(double stamp_s) const;
  double RisingStamp(double stamp_s);

  double patience_s_;
  std::deque<Waiting> scans_;
  std::deque<StampedPose> odometry_;
  std::optional<double> odometry_heard_s_;  // Or when we began to listen.
  std::optional<double> last_stamp_s_;
  bool has_odometry_broken_ = true;  // Since the last scan.
  double clock_offset_s_ = 0;
  unsigned stamps_out_of_order_ = 0;
};

}  // namespace kelpie
