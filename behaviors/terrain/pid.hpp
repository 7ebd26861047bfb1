#pragma once

#include <algorithm>
#include <optional>

namespace kelpie {

struct PidGains {
  double proportional = 0;
  double integral = 0;
  double derivative = 0;
  double most_integrated = 0;  // Of the output, so that it does not wind up against a stop.
};

class Pid {
 public:
  explicit Pid(const PidGains& gains) : gains_(gains) {}

  double Step(double error, double duration_s) {
    integrated_ = std::clamp(integrated_ + gains_.integral * error * duration_s,
                             -gains_.most_integrated, gains_.most_integrated);
    const double change = (error - last_error_.value_or(error)) / duration_s;
    last_error_ = error;
    return gains_.proportional * error + integrated_ + gains_.derivative * change;
  }

 private:
  PidGains gains_;
  double integrated_ = 0;
  std::optional<double> last_error_;
};

}  // namespace kelpie
