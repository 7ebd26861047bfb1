#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>

namespace kelpie {

// Keeps no more bytes unacknowledged than the link carries in its least round trip plus 30 ms.
// Queues along the way then stay short, so what is sent is fresh when it arrives. Time that TCP
// spends on resending is no queue, and is allowed for on top: a lossy link would else run empty.
class CreditWindow {
 public:
  bool MaySend(double now_s);

  // What the link carries in a few milliseconds: the longest that a chunk delays an urgent value.
  std::size_t ChunkBytes() const;

  void NoteSent(std::size_t bytes, double now_s);

  // `chunks` counts from the start. Throws ProtocolError where more are claimed than were sent.
  void NoteAcknowledged(std::uint64_t chunks, double now_s);

 private:
  struct Sent {
    double bytes;
    double time_s;
    bool alone;  // Nothing was ahead of it, so its round trip is the link's own.
  };
  struct Delivered {
    double bytes;
    double time_s;
  };

  // The round trips of a short while.
  struct Spell {
    double start_s = 0;
    double least_s = 0;
    double sum_s = 0;
    int count = 0;
  };

  void NoteScatter(double round_trip_s, double now_s);
  double HorizonS() const;
  double BytesPerSecond() const { return delivered_bytes_ / HorizonS(); }

  std::deque<Sent> in_flight_;
  double in_flight_bytes_ = 0;
  std::uint64_t acknowledged_ = 0;
  std::deque<Delivered> delivered_;  // Within the horizon.
  double delivered_bytes_ = 0;
  double least_round_trip_s_ = 0;
  double least_measured_s_ = -1;
  Spell spell_;
  double scatter_s_ = 0;
};

}  // namespace kelpie
