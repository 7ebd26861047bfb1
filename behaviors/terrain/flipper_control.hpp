#pragma once

#include "behaviors/terrain/underfoot.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

enum class FlipperGoal { stowed, lowered };

// Lowers the rear flippers on steps, where they lengthen the base and add grip, and stows them
// elsewhere. An operator who moves them keeps them until autonomy next comes on.
class FlipperControl {
 public:
  explicit FlipperControl(const Body& body) : body_(body) {}

  // `stick` is null unless it is held, and `state` unless flippers report.
  float Rate(Mode mode, const Joystick* stick, const FlipperState* state, const Underfoot& ground);
  // The same, for a caller that knows whether there is room for them.
  float Rate(Mode mode, const Joystick* stick, const FlipperState* state, FlipperGoal goal);

 private:
  Body body_;
  bool by_hand_ = false;
};

}  // namespace kelpie
