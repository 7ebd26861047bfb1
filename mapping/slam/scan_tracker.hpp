#pragma once

#include <algorithm>
#include <optional>

#include "mapping/scans/outline.hpp"
#include "mapping/slam/local_map.hpp"
#include "mapping/slam/motion_model.hpp"
#include "mapping/slam/surfel_matcher.hpp"

namespace kelpie {

struct TrackedScan {
  Outline outline;
  Pose2 middle;  // The robot at the middle of the sweep, in the local frame.
  Pose2 start;   // And at the first beam.
  bool trusted = false;
  double degeneracy = 1;  // As in PoseFix.
};

// Follows the robot from scan to scan by matching each with the surfaces of the last few metres.
// Its poses drift slowly and never jump: they define the local frame.
class ScanTracker {
 public:
  explicit ScanTracker(const OutlineOptions& options) : options_(options) {}

  TrackedScan Track(const PairedScan& scan);

  LocalMap& local_map() { return local_map_; }

 private:
  struct Fitted {
    double share() const { return match.support / std::max<std::size_t>(1, probes); }

    Outline outline;
    SweepMotion sweep;  // By which the outline was traced.
    Match match;
    std::size_t probes;
  };

  Fitted Fit(const PairedScan& scan, const MotionModel::Forecast& forecast) const;
  Match BestMatch(const Probes& probes, const MotionModel::Forecast& forecast) const;
  bool IsPoor(const Fitted& fitted) const;
  // Returns whether the scan may be drawn.
  bool WeighTrust(bool poor, double share);
  void Learn(const Match& match, const MotionModel::Forecast& forecast, double doubt);
  double DoubtOf(const Match& match) const;
  void Remember(const TrackedScan& tracked, double stamp_s, double share);

  OutlineOptions options_;
  MotionModel motion_;
  LocalMap local_map_;
  std::optional<Pose2> remembered_at_;
  Drift drift_;             // Since then.
  double usual_share_ = 0;  // Of the probes, that find support.
  double usual_fit_ = 0.88;
  int poor_in_a_row_ = 0;
  std::shared_ptr<const LaserScan> last_trusted_;
  Pose2 last_trusted_at_;
};

}  // namespace kelpie
