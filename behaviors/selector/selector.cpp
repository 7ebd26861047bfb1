#include "behaviors/selector/selector.hpp"

#include <algorithm>

namespace kelpie {

Selector::Selector(std::vector<Candidate> candidates, double unfinished_bonus)
    : candidates_(std::move(candidates)), unfinished_bonus_(unfinished_bonus) {
  for (const Candidate& candidate : candidates_) behaviors_.push_back(candidate.make());
}

std::vector<BehaviorScore> Selector::Score(const Situation& situation) const {
  std::vector<BehaviorScore> scores;
  for (const Candidate& candidate : candidates_) {
    BehaviorScore score{.name = candidate.name,
                        .continuing = last_ == scores.size() && last_unfinished_};
    for (const FlagReport& flag : situation.flags) {
      const auto association = candidate.handles.find(flag.name);
      if (association == candidate.handles.end() || association->second == 0) continue;
      score.suitability += candidate.priority * association->second * flag.priority;
      score.flags.push_back(flag.name);
    }
    if (score.continuing) score.suitability += unfinished_bonus_;
    scores.push_back(std::move(score));
  }
  return scores;
}

Selector::Selection Selector::Select(const Situation& situation) {
  Selection selection{.scores = Score(situation)};
  std::size_t winner = std::ranges::max_element(selection.scores, {}, &BehaviorScore::suitability) -
                       selection.scores.begin();
  if (last_ && last_unfinished_ && !candidates_[*last_].interruptible) winner = *last_;

  if (last_ != winner) Interrupt();
  selection.winner = candidates_[winner].name;
  selection.proposal = behaviors_[winner]->Propose(situation);
  last_ = winner;
  last_unfinished_ = selection.proposal.unfinished;
  return selection;
}

void Selector::Interrupt() {
  if (last_) behaviors_[*last_]->Interrupt();
  last_.reset();
  last_unfinished_ = false;
}

}  // namespace kelpie
