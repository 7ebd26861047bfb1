#pragma once

#include <optional>
#include <vector>

#include "mapping/victims/sighting.hpp"
#include "mapping/views/anchor.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct VictimOptions {
  double verify_range_m = 2.5;
  int verify_sightings = 4;
  double person_min_c = 25;  // Clothing reads well below skin.
  double person_max_c = 42;
  double merge_m = 0.45;

  void Declare(Options options);
};

// Hypotheses about where people are. Sightings add support and sharpen the position; a clear view
// of the spot without one takes support away. The robot confirms a hypothesis when it has read a
// person's temperature there from close by, and rejects it when it is too hot to be one.
class VictimModel {
 public:
  explicit VictimModel(const VictimOptions& options) : options_(options) {}

  // Carries on from what an earlier run published.
  void Restore(const Victims& victims);

  void Add(const View& view, const HeatCues& cues);
  void Correct(const Corrections& corrections);

  // The operator's verdict, which stands. Returns whether there is such a victim.
  bool Review(std::uint32_t id, VictimState state, double now_s);

  // A victim whom the operator has seen. Returns its id.
  std::uint32_t Mark(Vec2 place, double now_s);

  // Every hypothesis that more than one picture has supported.
  Victims Report() const;

 private:
  struct Hypothesis {
    Victim victim;  // Its id is zero until it is worth reporting.
    Anchor anchor;
    double weight = 0;  // Of the position so far.
    int person_readings = 0;
    int hot_readings = 0;
    double seen_s = 0;
    double best_range_m = INFINITY;
  };

  Hypothesis* Match(const Sighting& sighting, const WarmRegion& region);
  void Absorb(Hypothesis& hypothesis, const View& view, const Sighting& sighting,
              const WarmRegion& region);
  void Judge(Hypothesis& hypothesis, double stamp_s, const Sighting& sighting,
             const WarmRegion& region) const;
  void Doubt(const View& view, const HeatCues& cues);
  void MergeTwins();

  VictimOptions options_;
  Corrections corrections_;
  std::vector<Hypothesis> hypotheses_;
  std::uint32_t last_id_ = 0;
};

}  // namespace kelpie
