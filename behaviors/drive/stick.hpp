#pragma once

#include <optional>

#include "schemas/messages/operator.hpp"

namespace kelpie {

// Decides whether the joystick counts. After any gap in its stream, and after a stop, it must be
// seen centred first, so that a stick left at full tilt never starts the robot.
class Stick {
 public:
  explicit Stick(double life_s) : life_s_(life_s) {}

  void Add(const Joystick& joystick, double stamp_s) {
    if (!last_s_ || stamp_s - *last_s_ > life_s_) armed_ = false;
    if (joystick.twist == Twist{}) armed_ = true;
    last_ = joystick;
    last_s_ = stamp_s;
  }

  void Disarm() { armed_ = false; }

  // The stick, while a hand is known to hold the dead-man.
  const Joystick* Held(double now_s) const {
    return armed_ && last_.dead_man && last_s_ && now_s - *last_s_ <= life_s_ ? &last_ : nullptr;
  }

 private:
  double life_s_;
  Joystick last_;
  std::optional<double> last_s_;
  bool armed_ = false;
};

}  // namespace kelpie
