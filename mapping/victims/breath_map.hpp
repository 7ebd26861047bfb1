#pragma once

#include <vector>

#include "mapping/victims/victim_model.hpp"

namespace kelpie {

// The places where CO2 was raised. Those that no victim explains may tell of someone hidden.
class BreathMap {
 public:
  // Carries on from what an earlier run published.
  void Restore(const Co2Spots& spots);

  void Add(const Co2Cue& cue, Vec2 place);
  void Correct(const Corrections& corrections);

  // Offers each spot to the victims as they now stand. Returns whether the spots have changed since
  // the last call.
  bool Attribute(VictimModel& victims, const Grid& map, double now_s);

  const Co2Spots& spots() const { return spots_; }

 private:
  Co2Spots spots_;
  std::vector<Anchor> anchors_;  // One for each spot.
  Corrections corrections_;
  bool changed_ = true;
};

}  // namespace kelpie
