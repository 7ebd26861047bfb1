#pragma once

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {

struct Proposal {
  Twist twist;
  std::string reason;
  bool wants_to_move = true;  // False where standing still is the intention.
  bool unfinished = false;    // Asks to be run again next cycle, which is not guaranteed.
  bool arrived = false;       // At the end of the route.
  std::uint32_t waiting_victim_id = 0;
};

// A sequence of motions in answer to a situation.
class Behavior {
 public:
  virtual ~Behavior() = default;

  virtual Proposal Propose(const Situation& situation) = 0;

  // Another behaviour or the operator has taken over: forget the sequence.
  virtual void Interrupt() {}
};

using BehaviorFactory = std::function<std::unique_ptr<Behavior>()>;

struct BehaviorKind {
  std::string name;
  double priority = 0;
  std::vector<FlagPriority> handles;  // With the associations' default priorities.
  std::function<BehaviorFactory(Options)> configure;
  bool interruptible = true;
};

// The repertoire. The first is the default behaviour, and of equal scores the earlier wins. A
// program of your own may add to the list before it loads a configuration.
std::vector<BehaviorKind>& BehaviorKinds();

BehaviorKind BackOffBehavior();
BehaviorKind HoldBehavior();
BehaviorKind LargestOpeningBehavior();
BehaviorKind MotionPlannerBehavior();
BehaviorKind ObstacleAvoidanceBehavior();
BehaviorKind VictimFoundBehavior();

}  // namespace kelpie
