#pragma once

#include <limits>

#include "buffers/link/packet.hpp"

namespace kelpie {

// What a client learns of the link and of the robot's clock from the packets that it gets. It needs
// no agreement between the clocks. Times are those of LinkNowS().
class LinkGauge {
 public:
  void Note(const Packet& packet, std::size_t bytes, double now_s);

  // Whether the robot has been heard of late, and has heard us.
  bool IsUp(double now_s) const;

  // A joystick is sent only while this holds, so that a robot whose operator has gone blind halts
  // as soon as one that has gone deaf.
  bool IsFitToDrive(double now_s) const { return SilenceS(now_s) <= 0.15 && IsUp(now_s); }

  double SilenceS(double now_s) const { return now_s - heard_s_; }
  double round_trip_s() const { return round_trip_s_; }
  double BytesPerSecond(double now_s) const;

  // It allows for the time that packets spend in queues, so ages include that time.
  double RobotNowS(double now_s) const { return now_s + robot_ahead_s_; }

 private:
  static constexpr double kNever = -std::numeric_limits<double>::infinity();

  double heard_s_ = kNever;
  double echoed_s_ = kNever;
  double round_trip_s_ = 0;
  double least_round_trip_s_ = -kNever;
  double least_delay_s_ = -kNever;  // One way, plus the unknown offset between the link clocks.
  double robot_ahead_s_ = 0;
  double recent_bytes_ = 0;  // Decays with a time constant of one second.
};

}  // namespace kelpie
