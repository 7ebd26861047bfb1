#include "buffers/link/link_gauge.hpp"

#include <algorithm>
#include <cmath>

namespace kelpie {

void LinkGauge::Note(const Packet& packet, std::size_t bytes, double now_s) {
  constexpr double kMaxClockDrift = 2e-4;
  constexpr double kSmoothingS = 0.5;
  const double elapsed_s = now_s - heard_s_;
  recent_bytes_ = BytesPerSecond(now_s) + bytes;
  heard_s_ = now_s;
  echoed_s_ = packet.echo_s;

  const double round_trip_s = std::max(0.0, now_s - packet.echo_s - packet.held_s);
  round_trip_s_ += (round_trip_s - round_trip_s_) * (1 - std::exp(-elapsed_s / kSmoothingS));
  least_round_trip_s_ = std::min(least_round_trip_s_, round_trip_s);
  least_delay_s_ = std::min(least_delay_s_ + kMaxClockDrift * elapsed_s, now_s - packet.sent_s);
  const double sent_on_our_clock_s = packet.sent_s + least_delay_s_ - least_round_trip_s_ / 2;
  robot_ahead_s_ = packet.robot_s - sent_on_our_clock_s;
}

bool LinkGauge::IsUp(double now_s) const {
  return SilenceS(now_s) <= kLinkLostS &&
         now_s - echoed_s_ <= kLinkLostS + std::min(2 * least_round_trip_s_ + 0.15, 3.0);
}

double LinkGauge::BytesPerSecond(double now_s) const {
  return recent_bytes_ * std::exp(heard_s_ - now_s);
}

}  // namespace kelpie
