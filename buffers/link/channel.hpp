#pragma once

#include <deque>
#include <map>
#include <optional>

#include "buffers/link/credit_window.hpp"
#include "buffers/link/outbox.hpp"

namespace kelpie {

// One end of one connection, the same for server and client: chunks, acknowledgements, heartbeats
// and the round trip. It knows no socket. Times are those of LinkNowS().
class Channel {
 public:
  // No more than `max_incoming_bytes` of unfinished values are held.
  Channel(std::size_t max_incoming_bytes, double now_s)
      : max_incoming_bytes_(max_incoming_bytes), heard_s_(now_s), sent_s_(now_s) {}

  // Values that wait for credit.
  Outbox& outbox() { return outbox_; }

  // Goes out ahead of them, and needs no credit.
  void Post(Parcel parcel) { posted_.push_back(std::move(parcel)); }

  // Call until it is empty.
  std::optional<Parcel> NextToSend(double now_s);

  // Returns the value that this parcel completes, if any. Throws ProtocolError.
  std::optional<WireValue> Receive(Parcel& parcel, double now_s);

  double heard_s() const { return heard_s_; }
  double peer_sent_s() const { return peer_sent_s_; }

 private:
  struct Unfinished {
    ValueHeader header;
    Bytes bytes;
  };

  std::optional<WireValue> Assemble(Parcel& parcel);

  Outbox outbox_;
  CreditWindow window_;
  std::deque<Parcel> posted_;

  std::size_t max_incoming_bytes_;
  std::size_t incoming_bytes_ = 0;
  std::map<std::uint32_t, Unfinished> unfinished_;
  std::uint64_t chunks_received_ = 0;
  std::uint64_t chunks_acknowledged_ = 0;

  double heard_s_;
  double sent_s_;
  double peer_sent_s_ = 0;
};

}  // namespace kelpie
