#pragma once

#include "buffers/modules/ports.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// How a camera's view has moved while its picture stayed the same.
struct ViewShift {
  bool has_turned = false;
  bool has_advanced = false;  // Along the line of sight, forwards or back.
};

// Follows where a camera on the head looks, by the base, the gyro and the head's joints.
class ViewWatch {
 public:
  explicit ViewWatch(Ports& ports);

  // Once for each picture. `repeats` says whether it is the same as the one before.
  ViewShift NotePicture(double stamp_s, bool repeats);

 private:
  // A robot may lack any of the three.
  struct Sight {
    double stamp_s = 0;
    Sample<Odometry> odometry;
    Sample<Attitude> attitude;
    Sample<HeadState> head;
  };

  static ViewShift ShiftBetween(const Sight& from, const Sight& to);

  Reader<Odometry> odometry_;
  Reader<Attitude> attitude_;
  Reader<HeadState> head_;
  Sight marked_;
};

}  // namespace kelpie
