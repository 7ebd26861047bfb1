// The selector alone, with made-up behaviours, flags and weights.

#include "behaviors/selector/selector.hpp"

#include <catch2/catch.hpp>

#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

constexpr int kPuppets = 5;
const std::array<std::string, 4> kMadeUpFlags{"a", "b", "c", "d"};

// What a puppet is to say, and what has been done to it.
struct Strings {
  bool unfinished = false;
  int proposals = 0;
  int interruptions = 0;
};

class Puppet : public Behavior {
 public:
  explicit Puppet(Strings& strings) : strings_(strings) {}

  Proposal Propose(const Situation& /*situation*/) override {
    ++strings_.proposals;
    return {.unfinished = strings_.unfinished};
  }
  void Interrupt() override { ++strings_.interruptions; }

 private:
  Strings& strings_;
};

// In quarters, so that sums are exact and ties are common.
double DrawWeight(Random& random) { return random.Index(5) / 4.0; }

std::vector<Candidate> DrawCandidates(Random& random, std::span<Strings> puppets) {
  std::vector<Candidate> candidates;
  for (Strings& strings : puppets) {
    Candidate candidate{.name = std::to_string(candidates.size()),
                        .priority = DrawWeight(random),
                        .interruptible = random.Chance(0.8),
                        .make = [&strings] { return std::make_unique<Puppet>(strings); }};
    for (const std::string& flag : kMadeUpFlags) {
      if (random.Chance(0.6)) candidate.handles[flag] = DrawWeight(random);
    }
    candidates.push_back(std::move(candidate));
  }
  return candidates;
}

Situation DrawSituation(Random& random) {
  Situation situation;
  for (const std::string& flag : kMadeUpFlags) {
    if (random.Chance(0.4))
      situation.Raise(flag, random.Uniform(), "").priority = DrawWeight(random);
  }
  return situation;
}

// The rule as the manual states it. `running` is the last winner while it is unfinished, or -1.
int RightfulWinner(const std::vector<Candidate>& candidates, const Situation& situation,
                   int running, double bonus) {
  if (running >= 0 && !candidates[running].interruptible) return running;
  int winner = 0;
  double best = 0;
  for (int i = 0; i < kPuppets; ++i) {
    double suitability = i == running ? bonus : 0;
    for (const auto& [name, association] : candidates[i].handles) {
      const FlagReport* flag = situation.Flag(name);
      if (flag != nullptr) suitability += candidates[i].priority * association * flag->priority;
    }
    if (suitability > best) {
      best = suitability;
      winner = i;
    }
  }
  return winner;
}

TEST_CASE(
    "Under any flags and weights only the rightful winner runs, and the one it ousts is told") {
  const int seed = GENERATE(range(1, 31));
  Random random(seed);
  std::array<Strings, kPuppets> puppets;
  const std::vector<Candidate> candidates = DrawCandidates(random, puppets);
  const double bonus = DrawWeight(random);
  Selector selector(candidates, bonus);

  int last = -1;
  int running = -1;
  for (int cycle = 0; cycle < 60; ++cycle) {
    CAPTURE(seed, cycle);
    for (Strings& strings : puppets) strings = {.unfinished = random.Chance(0.5)};
    int winner = -1;
    if (random.Chance(0.1)) {
      selector.Interrupt();  // The operator.
    } else {
      const Situation situation = DrawSituation(random);
      winner = RightfulWinner(candidates, situation, running, bonus);
      REQUIRE(selector.Select(situation).winner == candidates[winner].name);
    }
    for (int i = 0; i < kPuppets; ++i) {
      REQUIRE(puppets[i].proposals == (i == winner ? 1 : 0));
      REQUIRE(puppets[i].interruptions == (i == last && i != winner ? 1 : 0));
    }
    last = winner;
    running = winner >= 0 && puppets[winner].unfinished ? winner : -1;
  }
}

}  // namespace
}  // namespace kelpie
