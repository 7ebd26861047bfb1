#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/coverage/coverage_map.hpp"
#include "mapping/views/view_finder.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/findings.hpp"

namespace kelpie {

// Keeps the thermal camera's coverage. A picture counts only once the detector has looked at it,
// and only while the list of victims is being kept.
class CoverageModule : public Module {
 public:
  CoverageModule(Ports& ports, const CoverageOptions& options);
  void Cycle(double now_s) override;

 private:
  CoverageMap coverage_;
  ViewFinder views_;
  PosedQueue<HeatCues> cues_;
  Reader<Corrections> corrections_;
  Reader<Victims> victims_;
  Writer<Grid> layer_;
  Writer<Outlook> outlook_;
  double next_layer_s_ = 0;
  bool was_heeded_ = true;
};

}  // namespace kelpie
