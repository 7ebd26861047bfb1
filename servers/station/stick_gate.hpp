#pragma once

#include <optional>

#include "servers/station/pad_mapping.hpp"

namespace kelpie {

// Decides whether one pad or page may drive. A new one must first be seen at rest with the dead-man
// up, and each drive starts from the centre. So nothing that is stuck, lies on the pad or was held
// through an interruption can move the robot.
class StickGate {
 public:
  void Add(const StickInput& input) {
    proven_ = proven_ || (input.AtRest() && !input.dead_man);
    const bool just_pressed_at_rest = !input_.dead_man && input_.AtRest();
    open_ = proven_ && input.dead_man && (open_ || input.AtRest() || just_pressed_at_rest);
    input_ = input;
  }

  // After any interruption, the source counts as new.
  void Reset() { *this = {}; }

  std::optional<StickInput> Held() const { return open_ ? std::optional(input_) : std::nullopt; }

  // Whether a hand is asking in vain.
  bool IsBlocking() const { return input_.dead_man && !open_; }

 private:
  StickInput input_;
  bool proven_ = false;
  bool open_ = false;
};

}  // namespace kelpie
