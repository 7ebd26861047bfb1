#include "buffers/link/socket.hpp"

#include <algorithm>
#include <cmath>
#include <system_error>

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

namespace kelpie {
namespace {

using ChunkOwner = std::shared_ptr<const void>;

// ZeroMQ calls this on a thread of its own.
void ReleaseSentChunk(void* /*data*/, void* owner) { delete static_cast<ChunkOwner*>(owner); }

zmq::message_t ChunkFrame(const SharedBytes& chunk) {
  constexpr std::size_t kWorthSharingBytes = 4096;
  if (chunk.view.size() < kWorthSharingBytes) return {chunk.view.data(), chunk.view.size()};
  return {const_cast<std::uint8_t*>(chunk.view.data()), chunk.view.size(), ReleaseSentChunk,
          new ChunkOwner(chunk.owner)};
}

}  // namespace

void PrepareSocket(zmq::socket_t& socket, const std::string& endpoint) {
  constexpr std::int64_t kEncryptionBytes = 64;
  socket.set(zmq::sockopt::maxmsgsize, std::int64_t{kMaxChunkBytes} + kEncryptionBytes);
  socket.set(zmq::sockopt::rcvhwm, 64);
  socket.set(zmq::sockopt::sndhwm, 2000);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::ipv6, endpoint.starts_with("tcp://["));
}

bool SendParcel(zmq::socket_t& socket, const Parcel& parcel, std::string_view peer) {
  constexpr zmq::send_flags kLast = zmq::send_flags::dontwait;
  constexpr zmq::send_flags kMore = kLast | zmq::send_flags::sndmore;
  const Bytes packet = SerializeWire(parcel.packet);
  try {
    if (!peer.empty() && !socket.send(zmq::buffer(peer), kMore)) return false;
    if (parcel.chunk.view.empty()) return socket.send(zmq::buffer(packet), kLast).has_value();
    return socket.send(zmq::buffer(packet), kMore) && socket.send(ChunkFrame(parcel.chunk), kLast);
  } catch (const zmq::error_t& error) {
    if (error.num() != EHOSTUNREACH && error.num() != EINTR) throw;
    return false;
  }
}

std::vector<zmq::message_t> ReceiveFrames(zmq::socket_t& socket) {
  constexpr std::size_t kKeptFrames = 8;
  std::vector<zmq::message_t> frames;
  for (bool more = true; more;) {
    zmq::message_t frame;
    if (zmq_msg_recv(frame.handle(), socket.handle(), ZMQ_DONTWAIT) < 0) break;
    more = frame.more();
    if (frames.size() < kKeptFrames) frames.push_back(std::move(frame));
  }
  return frames;
}

Parcel ParseParcel(std::span<zmq::message_t> frames) {
  if (frames.empty() || frames.size() > 2 || frames[0].size() > kMaxPacketBytes) {
    throw ProtocolError("a message must be a packet of at most 16 KB, and perhaps a chunk");
  }
  Parcel parcel{ParseWire<Packet>({frames[0].data<std::uint8_t>(), frames[0].size()})};
  if (frames.size() == 2) parcel.chunk = SharedBytes::Own(std::move(frames[1]));
  return parcel;
}

Waiter::Waiter() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (event_ < 0) throw std::system_error(errno, std::generic_category(), "eventfd");
}

Waiter::~Waiter() { close(event_); }

void Waiter::Wake() const { eventfd_write(event_, 1); }

bool Waiter::Wait(std::span<const int> descriptors, double timeout_s) const {
  std::vector<pollfd> watched{{event_, POLLIN, 0}};
  for (const int descriptor : descriptors) watched.push_back({descriptor, POLLIN, 0});
  poll(watched.data(), watched.size(), static_cast<int>(std::ceil(std::max(timeout_s, 0.0) * 1e3)));
  eventfd_t count = 0;
  return watched[0].revents != 0 && eventfd_read(event_, &count) == 0;
}

}  // namespace kelpie
