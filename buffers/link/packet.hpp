#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>

#include "link_generated.h"
#include "schemas/messages/maps.hpp"

namespace kelpie {

using wire::ControlRequest;
using Packet = wire::PacketT;
using Refusal = wire::RefusalT;
using Standing = wire::StandingT;
using Subscription = wire::SubscriptionT;
using ValueHeader = wire::ValueHeaderT;

inline constexpr std::uint32_t kProtocolVersion = 1;
inline constexpr std::string_view kDefaultEndpoint = "tcp://127.0.0.1:7550";

inline constexpr std::size_t kMaxPacketBytes = 16 << 10;
inline constexpr std::size_t kMaxChunkBytes = 1 << 20;
inline constexpr std::size_t kMaxValueBytes = 128 << 20;

// A peer that has been silent for so long counts as lost.
inline constexpr double kLinkLostS = 0.8;

inline constexpr std::string_view kExpiredReason = "it expired on its way";

// The other end broke the protocol. The connection ends, and nothing else is affected.
class ProtocolError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Bytes that never change, so that a value passes from socket to socket without a copy.
struct SharedBytes {
  std::shared_ptr<const void> owner;
  std::span<const std::uint8_t> view;

  template <class Container>
  static SharedBytes Own(Container container) {
    auto owner = std::make_shared<const Container>(std::move(container));
    return {owner, {reinterpret_cast<const std::uint8_t*>(owner->data()), owner->size()}};
  }

  std::string_view text() const {
    return {reinterpret_cast<const char*>(view.data()), view.size()};
  }
};

// One ZeroMQ message.
struct Parcel {
  Packet packet;
  SharedBytes chunk;
};

// A buffer's value or a reply, as it travels.
struct WireValue {
  ValueHeader header;
  SharedBytes bytes;
};

inline constexpr std::size_t kMaxNameBytes = 128;

inline bool IsSound(const Subscription& subscription) {
  return !subscription.buffer.empty() && subscription.buffer.size() <= kMaxNameBytes &&
         subscription.weight >= 0.01 && subscription.weight <= 100 &&
         subscription.min_period_s >= 0 && subscription.min_period_s <= 3600;
}

// The steady clock that stamps packets. Unlike the robot's, it runs on while a replay is paused.
double LinkNowS();

// For Packet, GridPatch, ThermalJpeg and Catalogue. Parsing verifies, and throws ProtocolError.
template <class Table>
Bytes SerializeWire(const Table& table);
template <class Table>
Table ParseWire(std::span<const std::uint8_t> bytes);

}  // namespace kelpie
