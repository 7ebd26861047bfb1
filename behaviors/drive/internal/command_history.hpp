#pragma once

#include <deque>

#include "schemas/geometry/body.hpp"

namespace kelpie {

// What the base has lately been told. A base obeys late and reports late, so where it is and how it
// moves follow from its last report and from the commands since.
class CommandHistory {
 public:
  struct Prediction {
    Pose2 pose;  // In the robot's frame at the report.
    Twist twist;
  };

  // Ignores a stamp that does not rise.
  void Add(double stamp_s, Twist command);

  // A Smith predictor, for a base that had `measured` at `from_s` and obeys after `dead_time_s`.
  // Where no command is known, it keeps its velocity.
  Prediction Predict(const Body& body, Twist measured, double from_s, double until_s,
                     double dead_time_s) const;

  // The mean of the last half second or so of motion, however long ago that was.
  Twist lately() const { return lately_; }

 private:
  struct Command {
    double stamp_s;
    Twist twist;
  };

  std::deque<Command> commands_;
  Twist lately_;
};

// The straight move or the turn on the spot that undoes the greater part of this motion, with a
// speed or rate of 1. Zero where there was none.
Twist Retracing(const Body& body, Twist motion);

}  // namespace kelpie
