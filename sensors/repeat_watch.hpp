#pragma once

#include "buffers/modules/ports.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// What the base says that it has done while a device's reading stayed the same.
class RepeatWatch {
 public:
  struct Motion {
    Twist now;
    Pose2 since;  // The last reading that was new.
  };

  explicit RepeatWatch(Ports& ports) : odometry_(ports.Read(topics::kOdometry)) {}

  // Once for each reading. `repeats` says whether it is the same as the one before.
  Motion NoteReading(bool repeats) {
    const Sample<Odometry> odometry = odometry_.Latest();
    if (!odometry) return {};
    if (!repeats || !mark_) mark_ = odometry->pose;
    return {odometry->twist, Between(*mark_, odometry->pose)};
  }

 private:
  Reader<Odometry> odometry_;
  std::optional<Pose2> mark_;
};

}  // namespace kelpie
