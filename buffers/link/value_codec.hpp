#pragma once

#include <memory>
#include <optional>

#include "buffers/link/packet.hpp"
#include "buffers/store/buffer.hpp"

namespace kelpie {

// One value of a buffer on its way to the clients. Each of its forms is made at most once, however
// many clients take it. For one thread.
class Publication {
 public:
  // `serialized` saves the work where the value came as bytes.
  Publication(const Buffer& buffer, AnySample sample, SharedBytes serialized = {});

  const AnySample& sample() const { return sample_; }

  // In the smallest form that the subscription allows. `last_grid` is the grid that this client
  // was sent before, and is kept up to date here.
  WireValue Encode(const Subscription& subscription, std::shared_ptr<const Grid>& last_grid);

 private:
  const WireValue& Plain();
  WireValue Encoded(wire::Encoding encoding, Bytes bytes) const;

  const MessageType& type_;
  AnySample sample_;
  WireValue plain_;
  std::optional<WireValue> compressed_;
  std::optional<WireValue> lossy_;
  std::optional<WireValue> patch_;
  std::shared_ptr<const Grid> patch_base_;
};

// Turns a value back into a plain message. `last_grid` is the grid that came before in this buffer,
// and is kept up to date here. Throws ProtocolError.
WireValue Decode(WireValue value, Grid& last_grid);

}  // namespace kelpie
