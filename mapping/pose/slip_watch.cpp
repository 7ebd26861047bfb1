#include "mapping/pose/slip_watch.hpp"

namespace kelpie {

void SlipWatch::Cycle(double /*now_s*/) {
  constexpr double kStretchM = 0.8;
  constexpr double kLeastShare = 0.75;
  const Sample<PoseFix> fix = fixes_.IfNew();
  if (!fix || !fix->has_odometry) return;
  if (!start_) start_ = *fix;
  const double counted_m = Distance(start_->odometry.position(), fix->odometry.position());
  const double seen_m = Distance(start_->local.position(), fix->local.position());
  if (counted_m < kStretchM) return;
  start_ = *fix;
  const bool slips = seen_m < kLeastShare * counted_m;
  set_fault(slips ? "the tracks slip, or count more than the laser sees" : "");
}

}  // namespace kelpie
