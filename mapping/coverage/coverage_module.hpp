#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/coverage/coverage_map.hpp"
#include "mapping/views/view_finder.hpp"
#include "schemas/messages/cues.hpp"

namespace kelpie {

// Keeps the thermal camera's coverage. A picture counts only once the detector has looked at it.
class CoverageModule : public Module {
 public:
  CoverageModule(Ports& ports, const CoverageOptions& options);
  void Cycle(double now_s) override;

 private:
  CoverageMap coverage_;
  ViewFinder views_;
  PosedQueue<HeatCues> cues_;
  Reader<Corrections> corrections_;
  Writer<Grid> layer_;
  Writer<Outlook> outlook_;
  double next_layer_s_ = 0;
};

}  // namespace kelpie
