// Stands still, and says why: there is nowhere to go, someone crosses the way, or the senses
// cannot be trusted.

#include "behaviors/selector/behavior.hpp"

namespace kelpie {
namespace {

class Hold : public Behavior {
 public:
  Proposal Propose(const Situation& situation) override {
    Proposal proposal{.reason = "standing by", .wants_to_move = false};
    // The gravest comes last, and has the last word.
    for (const std::string_view name :
         {flags::kPersonCrossing, flags::kStandby, flags::kMotionMismatch, flags::kStaleSensor}) {
      const FlagReport* flag = situation.Flag(name);
      if (flag != nullptr && !flag->detail.empty()) proposal.reason = flag->detail;
    }
    return proposal;
  }
};

}  // namespace

BehaviorKind HoldBehavior() {
  return {"hold",
          1,
          {{flags::kStaleSensor, 1},
           {flags::kMotionMismatch, 1},
           {flags::kStandby, 0.45},
           {flags::kPersonCrossing, 0.6}},
          [](Options /*options*/) { return [] { return std::make_unique<Hold>(); }; }};
}

}  // namespace kelpie
