#pragma once

#include <thread>

#include "buffers/link/link_options.hpp"
#include "buffers/link/socket.hpp"

namespace kelpie {

// Admits connections by their key, as ZeroMQ's authentication handler. Without one, CURVE takes any
// key at all, and a socket without CURVE takes even a web page's HTTP request for a peer.
class Doorkeeper {
 public:
  // Make it before binding `guarded`. Throws InputError where the key file is unsound.
  Doorkeeper(zmq::context_t& context, zmq::socket_t& guarded, const LinkOptions& options);

  // Whether this frame came from an operator, rather than a watcher.
  static bool IsFromOperator(zmq::message_t& frame);

 private:
  void Answer(std::span<zmq::message_t> request);

  const LinkOptions options_;
  zmq::socket_t handler_;
  Waiter waiter_;
  std::string last_refused_;
  std::jthread thread_;
};

}  // namespace kelpie
