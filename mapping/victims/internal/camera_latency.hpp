#pragma once

#include <optional>

#include "mapping/views/view_finder.hpp"
#include "schemas/messages/cues.hpp"

namespace kelpie {

// Estimates by how much the thermal camera's stamps lag behind its pictures, as they do where a
// driver stamps on arrival. A warm thing that stands still then seems to move whenever the camera's
// rate of turn changes, by the latency times that change: a scalar Kalman filter on that.
class CameraLatency {
 public:
  void Add(const HeatCues& cues, const ViewFinder& views);
  // The filter's step: how far a spot seemed to move between pictures at these rates of turn.
  void Update(double moved_rad, double before_radps, double after_radps);

  double latency_s() const { return latency_s_; }

  // One standard deviation of a corrected stamp.
  double ErrorS() const;

 private:
  static constexpr double kPriorS2 = 0.05 * 0.05;

  struct Spot {
    double stamp_s = 0;
    Vec2 pixel;
    int pixels = 0;
  };

  std::optional<Spot> last_;
  double latency_s_ = 0;
  double variance_s2_ = kPriorS2;
};

}  // namespace kelpie
