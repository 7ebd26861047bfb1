#pragma once

#include <vector>

#include "mapping/victims/hypothesis.hpp"

namespace kelpie {

// Hypotheses about where people are. Sightings add support and sharpen the position; a clear view
// of the spot without one takes support away. docs/victims.md has the rules.
class VictimModel {
 public:
  explicit VictimModel(const VictimOptions& options) : options_(options) {}

  // Carries on from what an earlier run published.
  void Restore(const Victims& victims);

  // Says how the robot is being driven, which is kept with each find.
  void SetAutonomous(bool autonomous) { autonomous_ = autonomous; }

  // Along a plain corridor, slip puts the pose out for good. A later look may then be at the wrong
  // place, so from now on none takes a confirmation back.
  void NoteSlip() { has_slipped_ = true; }

  void Add(const View& view, const HeatCues& cues);
  void Add(const View& view, const MotionCues& cues);

  // Someone has just walked there, so a figure in that place is no victim.
  void NoteWalker(Vec2 place);

  // Credits raised CO2 to whoever is likeliest to have breathed it. Returns their id, or zero.
  std::uint32_t Attribute(const Co2Spot& spot, const Grid& map, double now_s);

  void Correct(const Corrections& corrections);

  // The operator's verdict, which stands. Returns whether there is such a victim.
  bool Review(std::uint32_t id, VictimState state, double now_s);

  // A victim whom the operator has seen. Returns its id.
  std::uint32_t Mark(Vec2 place, double now_s);

  // Every hypothesis that is worth a look, or only those that have been sighted since then.
  Victims Report(double seen_since_s = -INFINITY) const;

 private:
  void AddRegion(const std::vector<Clue>& clues);
  Hypothesis* Match(const Clue& clue);
  void Doubt(const View& view, const HeatCues& cues);
  void Tidy(double now_s);
  void MergeTwins();

  VictimOptions options_;
  Corrections corrections_;
  std::vector<Hypothesis> hypotheses_;
  std::uint32_t last_id_ = 0;
  std::uint32_t last_restored_id_ = 0;
  bool autonomous_ = false;
  bool has_slipped_ = false;
};

}  // namespace kelpie
