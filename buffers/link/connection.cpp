#include "buffers/link/connection.hpp"

#include <cstring>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {

Connection::Connection(zmq::context_t& context, const ClientOptions& options,
                       std::uint64_t client_id)
    : has_keys_(options.keys),
      opened_s_(LinkNowS()),
      socket_(context, zmq::socket_type::dealer),
      monitor_(context, zmq::socket_type::pair),
      descriptor_(socket_.get(zmq::sockopt::fd)),
      channel_(2 * kMaxValueBytes, opened_s_) {
  PrepareSocket(socket_, options.endpoint);
  socket_.set(zmq::sockopt::reconnect_ivl, -1);
  if (options.keys) {
    socket_.set(zmq::sockopt::curve_serverkey, zmq::buffer(*options.robot_key));
    socket_.set(zmq::sockopt::curve_publickey, zmq::buffer(options.keys->public_key));
    socket_.set(zmq::sockopt::curve_secretkey, zmq::buffer(options.keys->secret_key));
  }
  const std::string monitor_address = fmt::format("inproc://monitor{}", UnguessableNumber());
  zmq_socket_monitor(socket_.handle(), monitor_address.c_str(),
                     ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                         ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
  monitor_.set(zmq::sockopt::linger, 0);
  monitor_.connect(monitor_address);
  try {
    socket_.connect(options.endpoint);
  } catch (const zmq::error_t& error) {
    throw InputError(options.endpoint, fmt::format("cannot connect to this: {}", error.what()));
  }

  Parcel hello;
  hello.packet.hello = std::make_unique<wire::HelloT>(
      wire::HelloT{.protocol = kProtocolVersion, .client_id = client_id, .name = options.name});
  channel_.Post(std::move(hello));
}

// ZeroMQ would block for ever on an event that nobody is left to read.
Connection::~Connection() { zmq_socket_monitor(socket_.handle(), nullptr, 0); }

bool Connection::Flush(bool attended) {
  while (std::optional<Parcel> parcel = channel_.NextToSend(LinkNowS())) {
    parcel->packet.attended = attended;
    if (!SendParcel(socket_, *parcel)) return false;
  }
  return true;
}

std::optional<Parcel> Connection::Receive() {
  std::vector<zmq::message_t> frames = ReceiveFrames(socket_);
  if (frames.empty()) return std::nullopt;
  return ParseParcel(frames);
}

std::string Connection::HandshakeFailure() {
  const std::vector<zmq::message_t> frames = ReceiveFrames(monitor_);
  if (frames.empty()) return {};
  std::uint16_t event = 0;
  std::memcpy(&event, frames[0].data(), sizeof event);
  if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) return "the robot does not list our key";
  return has_keys_ ? "the handshake failed; is the robot's key the right one?"
                   : "the handshake failed; does the robot ask for keys?";
}

void Connection::SayFarewell() {
  Parcel parcel;
  parcel.packet.farewell = "done";
  channel_.Post(std::move(parcel));
  Flush(false);
  socket_.set(zmq::sockopt::linger, 200);
}

}  // namespace kelpie
