#pragma once

// What the server and the client share of ZeroMQ. Only their sources include this.

#include <optional>
#include <string>
#include <vector>

#include <zmq.hpp>

#include "buffers/link/packet.hpp"

namespace kelpie {

// Bounds what the socket receives and queues. Call it before binding or connecting.
void PrepareSocket(zmq::socket_t& socket, const std::string& endpoint);

// Never blocks. False where the peer is gone or its queue is full. `peer` is for a ROUTER.
bool SendParcel(zmq::socket_t& socket, const Parcel& parcel, std::string_view peer = {});

// The frames of the next message, of which only the first few are kept; none where none waits.
std::vector<zmq::message_t> ReceiveFrames(zmq::socket_t& socket);

// Throws ProtocolError.
Parcel ParseParcel(std::span<zmq::message_t> frames);

// A sleep that a socket or another thread can end.
class Waiter {
 public:
  Waiter();
  ~Waiter();
  Waiter(const Waiter&) = delete;
  Waiter& operator=(const Waiter&) = delete;

  void Wake() const;

  // `descriptors` are sockets' ZMQ_FD. Those signal changes only, so the last use of each socket
  // must have been a receive that found nothing. Returns whether Wake() was called.
  bool Wait(std::span<const int> descriptors, double timeout_s) const;

 private:
  int event_;
};

}  // namespace kelpie
