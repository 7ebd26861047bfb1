#pragma once

#include <optional>

#include "buffers/dump/dump.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

struct DecisionPair {
  Decision recorded;
  Decision recomputed;
};

// Cycles in a row in which another behaviour would have won, or proposed another motion.
struct Divergence {
  DecisionPair first;
  double last_cycle_s = 0;
};

struct Verification {
  std::uint64_t cycles = 0;
  std::uint64_t differing_cycles = 0;  // In anything: a score or a reason too.
  std::uint64_t diverging_cycles = 0;
  std::optional<DecisionPair> first_difference;
  std::vector<Divergence> divergences;  // The first few.
  std::uint64_t more_divergences = 0;
  std::string obstacle;  // What the dump lacks, where that ended the check early.

  bool matches() const { return differing_cycles == 0 && obstacle.empty(); }
};

// Runs the behaviour level again, each cycle on exactly the values that the recorded cycle read.
// Throws InputError where the dump holds no decision.
Verification VerifyDecisions(Dump& dump, const Configuration& configuration);

std::string InWords(const Verification& verification);

}  // namespace kelpie
