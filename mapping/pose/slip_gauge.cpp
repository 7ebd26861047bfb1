#include "mapping/pose/slip_gauge.hpp"

namespace kelpie {

bool SlipGauge::Add(const PoseFix& fix) {
  constexpr double kStretchM = 0.8;
  constexpr double kLeastShare = 0.75;
  if (!fix.has_odometry) return slips_;
  if (!start_) start_ = fix;
  const double counted_m = Distance(start_->odometry.position(), fix.odometry.position());
  const double seen_m = Distance(start_->local.position(), fix.local.position());
  if (counted_m < kStretchM) return slips_;
  start_ = fix;
  slips_ = seen_m < kLeastShare * counted_m;
  return slips_;
}

}  // namespace kelpie
