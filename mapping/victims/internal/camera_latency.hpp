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

  double latency_s() const { return latency_s_; }

  // One standard deviation of a corrected stamp.
  double ErrorS() const;

 private:
  struct Spot {
    double stamp_s = 0;
    Vec2 pixel;
    int pixels = 0;
  };

  std::optional<Spot> last_;
  double latency_s_ = 0;
  double variance_s2_ = 0.05 * 0.05;
};

}  // namespace kelpie
