#pragma once

#include <map>
#include <string>

#include "buffers/link/buffer_client.hpp"
#include "buffers/link/channel.hpp"
#include "buffers/link/socket.hpp"

namespace kelpie {

// One attempt of a client to reach its server: one socket, which never reconnects. So nothing that
// was meant for one connection can arrive on a later one.
class Connection {
 public:
  // Throws InputError where ZeroMQ does not take the endpoint.
  Connection(zmq::context_t& context, const ClientOptions& options, std::uint64_t client_id);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  // Sends what is due. False where the connection is dead.
  bool Flush(bool attended);

  // Empty where nothing waits. Throws ProtocolError.
  std::optional<Parcel> Receive();

  // Why the handshake failed, where it has newly done so.
  std::string HandshakeFailure();

  // Tells the server, which can then pass control on at once.
  void SayFarewell();

  Channel& channel() { return channel_; }
  Grid& LastGrid(const std::string& buffer) { return last_grids_[buffer]; }
  int descriptor() const { return descriptor_; }
  double opened_s() const { return opened_s_; }

 private:
  const bool has_keys_;
  const double opened_s_;
  zmq::socket_t socket_;
  zmq::socket_t monitor_;
  int descriptor_;
  Channel channel_;
  std::map<std::string, Grid> last_grids_;
};

}  // namespace kelpie
