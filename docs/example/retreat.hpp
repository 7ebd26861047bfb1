#pragma once

#include "behaviors/repertoire/steering.hpp"
#include "behaviors/selector/behavior.hpp"
#include "radiation.hpp"

namespace geiger {

// Reverses out of the radiation, as far as that is known to be free, and then waits for the
// operator: the route planner knows nothing of radiation, and would only go back in.
class Retreat : public kelpie::Behavior {
 public:
  struct Settings {
    double speed_mps = 0.2;

    void Declare(kelpie::Options options) {
      options.Number("speed_mps", speed_mps, {0.05, 1}, "How fast to reverse");
    }
  };

  static kelpie::BehaviorKind Kind() {
    return {.name = "retreat",
            .priority = 0.9,
            .handles = {{kRadiationFlag, 1}},
            .configure = kelpie::Configure<Behavior, Retreat, Settings>};
  }

  explicit Retreat(const Settings& settings) : settings_(settings) {}

  kelpie::Proposal Propose(const kelpie::Situation& situation) override {
    const kelpie::FlagReport* flag = situation.Flag(kRadiationFlag);
    const kelpie::Twist reverse{-settings_.speed_mps, 0};
    if (flag != nullptr && IsClear(situation, reverse)) {
      return {.twist = reverse, .reason = "retreating from " + flag->detail, .unfinished = true};
    }
    return {.reason = "radiation ahead; waiting for the operator",
            .wants_to_move = false,
            .unfinished = true};
  }

 private:
  Settings settings_;
};

}  // namespace geiger
