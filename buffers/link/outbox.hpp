#pragma once

#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>

#include "buffers/link/packet.hpp"

namespace kelpie {

// The values that wait for one connection, in one stream for each buffer. It cuts them into chunks
// and shares the link between the streams by weight, so that none starves.
class Outbox {
 public:
  // Called when the value's turn comes, so that one which is replaced is never encoded.
  using Encode = std::function<WireValue()>;

  struct Policy {
    double weight = 1;
    double min_period_s = 0;
    std::size_t max_waiting = 1;  // The oldest gives way. One that is begun is always finished.
  };

  void Offer(const std::string& stream, const Policy& policy, Encode encode);

  // Empty where nothing is due.
  std::optional<Parcel> NextChunk(std::size_t max_bytes, double now_s);

  // A value in one chunk, which need not wait for its turn.
  Parcel WholeValue(WireValue value);

 private:
  struct Stream {
    Policy policy;
    std::deque<Encode> waiting;
    SharedBytes unsent;  // Of the value that is begun.
    std::uint32_t transfer = 0;
    double begun_s = -std::numeric_limits<double>::infinity();
    double served = 0;  // Bytes over weight. The stream with the least goes next.
    bool small = false;
  };

  std::map<std::string, Stream> streams_;
  double served_ = 0;  // Of the stream that went last: an idle stream saves up no claim.
  std::uint32_t last_transfer_ = 0;
};

}  // namespace kelpie
