#pragma once

#include "behaviors/selector/selector.hpp"

namespace kelpie {

struct ArbiterOptions {
  // More than the everyday flags score, and less than any dangerous one does.
  double unfinished_bonus = 0.15;
  Priorities flag_priorities;
  std::vector<AnalyzerFactory> analyzers;
  std::vector<ExtraInput> extra_inputs;
  std::vector<Candidate> candidates;
  // Not options of their own: the safety gate has them.
  double reaction_s = kDefaultReactionS;
  double margin_m = kDefaultGateMarginM;

  // Fills the lists from AnalyzerKinds() and BehaviorKinds().
  void Declare(Options options);
};

// One step of Rugbot's autonomy loop: analyze the sensors into a situation, select a behaviour, and
// let it propose a motion.
class Arbiter {
 public:
  explicit Arbiter(const ArbiterOptions& options);

  // Unless the drive level is autonomous it only raises flags and scores, for the operator to see.
  Decision Decide(Situation situation);

 private:
  Selector::Selection SelectSafely(const Situation& situation);

  Priorities flag_priorities_;
  std::vector<std::unique_ptr<Analyzer>> analyzers_;
  Selector selector_;
  Proposal last_proposal_{.wants_to_move = false};
  std::optional<Twist> approach_;  // Held while the robot is tilted or stalled.
};

}  // namespace kelpie
