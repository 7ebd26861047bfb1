#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "behaviors/selector/behavior.hpp"

namespace kelpie {

using Priorities = std::map<std::string, double, std::less<>>;

// A behaviour as the selector knows it.
struct Candidate {
  std::string name;
  double priority = 0;
  Priorities handles;
  bool interruptible = true;
  BehaviorFactory make;
};

// Rugbot's algorithm III.3. Every cycle it scores each behaviour as the sum, over the raised flags
// that it handles, of behaviour × association × flag priority, plus a bonus where the behaviour ran
// last and is unfinished. Severities shape the motion, but not the choice.
class Selector {
 public:
  struct Selection {
    std::vector<BehaviorScore> scores;
    std::string winner;
    Proposal proposal;
  };

  // The first candidate is the default, which runs where none scores above zero.
  Selector(std::vector<Candidate> candidates, double unfinished_bonus);

  Selection Select(const Situation& situation);

  // The scores alone.
  std::vector<BehaviorScore> Score(const Situation& situation) const;

  // The operator has taken over.
  void Interrupt();

 private:
  std::vector<Candidate> candidates_;
  std::vector<std::unique_ptr<Behavior>> behaviors_;
  double unfinished_bonus_;
  std::optional<std::size_t> last_;
  bool last_unfinished_ = false;
};

}  // namespace kelpie
