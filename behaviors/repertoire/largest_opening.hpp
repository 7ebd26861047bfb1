#pragma once

#include <optional>

#include "behaviors/selector/behavior.hpp"

namespace kelpie {

struct LargestOpeningOptions {
  double depth_m = 1.0;
  double give_up_s = 4;

  void Declare(Options options);
};

// Turns on the spot to face the widest run of beams that reach far. It handles no flag by default:
// Back Off ends with it.
class LargestOpening : public Behavior {
 public:
  explicit LargestOpening(const LargestOpeningOptions& options) : options_(options) {}

  Proposal Propose(const Situation& situation) override;
  void Interrupt() override { turn_.reset(); }

 private:
  struct Turn {
    double heading_rad;  // In the frame of dead reckoning.
    double deadline_s;
  };

  LargestOpeningOptions options_;
  std::optional<Turn> turn_;
};

}  // namespace kelpie
