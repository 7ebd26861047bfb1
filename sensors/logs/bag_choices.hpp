#pragma once

#include <string>

namespace kelpie {

// What the user says about a ROS bag, by the flags of the same names. What is left empty is found
// from the bag itself.
struct BagChoices {
  std::string scan;      // A topic.
  std::string odometry;  // A topic, or "none".
  std::string imu;       // A topic, or "none".
  std::string mount;     // The laser's: "x,y,z,roll,pitch,yaw" in metres and degrees.

  friend bool operator==(const BagChoices&, const BagChoices&) = default;
};

}  // namespace kelpie
