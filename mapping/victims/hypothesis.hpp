#pragma once

#include <span>
#include <string_view>

#include "mapping/victims/clue.hpp"
#include "mapping/views/anchor.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct VictimOptions {
  double verify_range_m = 2.5;
  int verify_sightings = 4;
  double verify_s = 0.5;  // Someone who walks has gone 0.4 m by then.
  double merge_m = 0.45;

  void Declare(Options options);
};

// A run of clues that agree on one place.
class Stay {
 public:
  // Starts afresh where the clue is elsewhere, or comes more than `max_gap_s` after the last.
  // The first clue that is no guess is never elsewhere: it says where the guesses really were.
  void Add(const Clue& clue, double max_gap_s = INFINITY);

  bool HasBegun() const { return count_ > 0; }
  bool Lasts(int clues, double duration_s = 0) const {
    return count_ >= clues && last_s_ - first_s_ >= duration_s;
  }

 private:
  Vec2 place_;
  double first_s_ = 0;
  double last_s_ = 0;
  int count_ = 0;
  bool is_guess_ = false;
};

// The belief that a person is at one place, and the evidence for it.
class Hypothesis {
 public:
  Hypothesis(const VictimOptions& options, Victim victim, const Corrections& corrections);

  // Its id is zero until it is reported. Its uncertainty_m is that of the views alone, which is
  // what counts in matching them.
  const Victim& victim() const { return victim_; }
  double seen_s() const { return seen_s_; }
  // How far the person may be from its place, whatever the best view promises: by the RMS residual
  // of the good views, and by the size of what is warm.
  double SpreadM() const { return std::max(std::sqrt(scatter_m2_), extent_m_ / 2); }
  bool is_guess() const { return is_guess_; }
  bool is_hot() const { return hot_readings_ > 0; }

  // How far off the clue is, as a share of what is allowed; infinity where it is of something else.
  double Misfit(const Clue& clue) const;

  // Whether what was seen from `eye` at `guess`, or up to `farthest_m` away in that direction, was
  // in truth this.
  bool Explains(Vec3 eye, Vec3 guess, double farthest_m) const;
  bool Explains(const Hypothesis& other) const;
  bool IsTwinOf(const Hypothesis& other) const;

  // Withholds its confirmation while it may be the same person as a confirmed neighbour.
  void TellApartFrom(std::span<const Hypothesis> all);

  void Absorb(const Clue& clue, const Corrections& corrections);
  void AbsorbBreath(const Co2Spot& spot, double now_s);

  // Whether this thermal picture would show it, if it were there.
  bool ShouldShowIn(const View& view) const;
  // It should have shown, and did not. `share` is the weight of that picture, from 0 to 1.
  void Miss(float share);
  // Takes a confirmation back once no support is left, or only notes that if the pose is unsure.
  void Reconsider(double now_s, bool is_pose_sure);

  bool IsWorthReporting(double now_s) const;
  bool IsForgotten(double now_s) const;

  // Whether all that is known of it fits someone on their feet.
  bool MayBeWalker() const;

  void Name(std::uint32_t id) { victim_.id = id; }
  void Review(VictimState state, double now_s);
  void Correct(const Corrections& corrections);

 private:
  bool FacesAwayFrom(Vec2 facing) const;
  bool Disputes(const Sighting& sighting) const;
  void Locate(const Clue& clue);
  void NoteRange(const Clue& clue);
  void NoteHeat(const Clue& clue);
  void NoteMovement(const Clue& clue);
  void Judge(double now_s);
  void Decide(VictimState state, double now_s, std::string_view reason);
  // Replaces the line of evidence on that topic.
  void Note(std::string_view topic, std::string_view text);

  VictimOptions options_;
  Victim victim_;
  Anchor anchor_;
  double weight_ = 0;  // Of the position so far.
  double scatter_m2_ = 0;
  double extent_m_ = 0;
  double seen_s_ = 0;
  double placed_s_ = NAN;                  // The last sighting that was no guess.
  Sighting nearest_{.range_m = INFINITY};  // From `seen_from`.
  double eye_height_m_ = 0;
  std::optional<Vec2> first_eye_;
  bool is_ranged_ = false;  // Whether it is known to lie here, and not further along the same line.
  bool is_guess_ = false;   // Only seen at corners so far.
  bool is_contested_ = false;
  bool was_seen_apart_ = false;
  bool was_seen_whole_ = false;
  bool was_confirmed_ = false;
  int hot_readings_ = 0;

  Stay warmth_;     // Of a shape that nobody on their feet has.
  Stay figure_;     // Of any other.
  Stay read_true_;  // Close by, and large enough to show its own temperature.
  Stay body_heat_;  // The same, at a person's.
  Stay ranging_;    // Of views that tell its range.
  Stay movement_;
};

}  // namespace kelpie
