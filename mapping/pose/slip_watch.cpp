#include "mapping/pose/slip_watch.hpp"

namespace kelpie {

void SlipWatch::Cycle(double /*now_s*/) {
  const Sample<PoseFix> fix = fixes_.IfNew();
  if (!fix) return;
  set_fault(gauge_.Add(*fix) ? "the tracks slip, or count more than the laser sees" : "");
}

}  // namespace kelpie
