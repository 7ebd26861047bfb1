#pragma once

#include <memory>
#include <string>

#include "buffers/link/link_options.hpp"
#include "buffers/link/services.hpp"
#include "buffers/store/buffer_store.hpp"

namespace kelpie {

struct ServerOptions {
  // A port of `*` is chosen by the system.
  std::string endpoint = "tcp://127.0.0.1:7550";
  // Serves an address other than loopback without keys.
  bool insecure = false;
  // False for a replay: commands are refused, and `presence` is left alone.
  bool accept_commands = true;
  LinkOptions link;
  // Besides the standard ones.
  Services services;
};

// Serves a store's buffers over ZeroMQ, from a thread of its own, until it is destroyed. No client
// can make a module wait. docs/protocol.md describes what it speaks.
class BufferServer {
 public:
  // Throws InputError where the options are unsound or the address cannot be had.
  BufferServer(BufferStore& store, ServerOptions options);
  ~BufferServer();
  BufferServer(const BufferServer&) = delete;
  BufferServer& operator=(const BufferServer&) = delete;

  // As bound, with the port filled in.
  const std::string& endpoint() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace kelpie
