#pragma once

#include <optional>

namespace kelpie {

// Keeps a device's stamps on the robot's clock. A stamp that lies in the future or steps back is
// refused. Where such stamps go on at the pace of the robot's clock, the device's clock has been
// set, and its new offset is taken out. Stamps that rise but are late pass as they are, and so look
// old.
class StampGuard {
 public:
  // Nothing where the reading must be held back.
  std::optional<double> Admit(double stamp_s, double now_s);

 private:
  struct Arrival {
    double stamp_s;
    double now_s;
  };

  bool HasClockStepped(const Arrival& arrival);

  std::optional<Arrival> admitted_;  // The last.
  std::optional<Arrival> refused_;   // The first of a run.
  double offset_s_ = 0;
};

}  // namespace kelpie
