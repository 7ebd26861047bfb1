#include "buffers/link/credit_window.hpp"

#include <algorithm>

#include "buffers/link/packet.hpp"

namespace kelpie {
namespace {

constexpr double kMinWindowBytes = 4096;
constexpr double kQueueS = 0.03;
constexpr double kPacketOverheadBytes = 150;
constexpr std::size_t kMaxChunksInFlight = 512;  // Well below the socket's high-water mark.
constexpr double kRemeasureS = 5;

}  // namespace

double CreditWindow::HorizonS() const {
  return std::clamp(2 * least_round_trip_s_ + 4 * scatter_s_, 0.25, 2.0);
}

bool CreditWindow::MaySend(double now_s) {
  while (!delivered_.empty() && delivered_.front().time_s < now_s - HorizonS()) {
    delivered_bytes_ -= delivered_.front().bytes;
    delivered_.pop_front();
  }
  if (in_flight_.empty()) return true;
  // A link that is never idle is let run empty now and then, in case its round trip has grown.
  if (least_measured_s_ >= 0 && now_s > least_measured_s_ + kRemeasureS && !in_flight_[0].alone) {
    return false;
  }
  const double window_bytes = BytesPerSecond() * (least_round_trip_s_ + scatter_s_ + kQueueS);
  return in_flight_bytes_ < std::max(kMinWindowBytes, window_bytes) &&
         in_flight_.size() < kMaxChunksInFlight;
}

std::size_t CreditWindow::ChunkBytes() const {
  constexpr double kChunkS = 0.004;
  return std::clamp<std::size_t>(BytesPerSecond() * kChunkS, 1400, kMaxChunkBytes);
}

void CreditWindow::NoteSent(std::size_t bytes, double now_s) {
  in_flight_.push_back({bytes + kPacketOverheadBytes, now_s, in_flight_.empty()});
  in_flight_bytes_ += in_flight_.back().bytes;
}

// A queue delays every chunk, a loss only some: so the mean's lead over the least is due to loss.
void CreditWindow::NoteScatter(double round_trip_s, double now_s) {
  constexpr double kRoundTripsToResend = 2;
  if (spell_.count > 0 && now_s > spell_.start_s + HorizonS()) {
    scatter_s_ = std::min(spell_.sum_s / spell_.count - spell_.least_s,
                          kRoundTripsToResend * least_round_trip_s_);
    spell_ = {};
  }
  if (spell_.count++ == 0) spell_ = {.start_s = now_s, .least_s = round_trip_s, .count = 1};
  spell_.least_s = std::min(spell_.least_s, round_trip_s);
  spell_.sum_s += round_trip_s;
}

void CreditWindow::NoteAcknowledged(std::uint64_t chunks, double now_s) {
  if (chunks > acknowledged_ + in_flight_.size()) {
    throw ProtocolError("more chunks were acknowledged than sent");
  }
  for (; acknowledged_ < chunks; ++acknowledged_) {
    const Sent sent = in_flight_.front();
    in_flight_.pop_front();
    in_flight_bytes_ -= sent.bytes;
    delivered_.push_back({sent.bytes, now_s});
    delivered_bytes_ += sent.bytes;

    const double round_trip_s = now_s - sent.time_s;
    NoteScatter(round_trip_s, now_s);
    const bool outdated = least_measured_s_ < 0 || now_s > least_measured_s_ + kRemeasureS;
    if (round_trip_s <= least_round_trip_s_ || (outdated && sent.alone)) {
      least_round_trip_s_ = round_trip_s;
      least_measured_s_ = now_s;
    }
  }
}

}  // namespace kelpie
