#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/pose/slip_gauge.hpp"

namespace kelpie {

// Tells the operator, as a fault in `health`, when the tracks count a distance that the mapper
// does not see. It stands until a stretch without slip. The robot drives on: the pose follows the
// laser.
class SlipWatch : public Module {
 public:
  explicit SlipWatch(Ports& ports) : fixes_(ports.Read(topics::kPoseFix)) {}
  void Cycle(double now_s) override;

 private:
  Reader<PoseFix> fixes_;
  SlipGauge gauge_;
};

}  // namespace kelpie
