#include "test/support/relay.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <stdexcept>
#include <vector>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

namespace kelpie::test {
namespace {

sockaddr_in LoopbackAddress(int port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

}  // namespace

// Side 0 is the client's and side 1 the robot's.
struct Relay::Pair {
  int number = 0;
  std::array<int, 2> sockets{};
  std::array<std::string, 2> undelivered;  // To that side.
  std::array<bool, 2> closed{};

  void Read(int side) {
    std::array<char, 1 << 16> bytes;
    const ssize_t size = recv(sockets[side], bytes.data(), bytes.size(), MSG_DONTWAIT);
    if (size > 0) undelivered[1 - side].append(bytes.data(), size);
    if (size == 0 || (size < 0 && errno != EAGAIN)) closed[side] = true;
  }

  std::size_t Deliver(int side, double allowance) {
    const auto wanted =
        static_cast<std::size_t>(std::min<double>(allowance, undelivered[side].size()));
    if (wanted == 0) return 0;
    const ssize_t size =
        send(sockets[side], undelivered[side].data(), wanted, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (size < 0 && errno != EAGAIN) undelivered[side].clear();
    if (size <= 0) return 0;
    undelivered[side].erase(0, size);
    return size;
  }

  ~Pair() {
    for (const int socket : sockets) close(socket);
  }
};

Relay::Relay(const std::string& target)
    : listener_(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)),
      target_port_(std::stoi(target.substr(target.rfind(':') + 1))) {
  sockaddr_in address = LoopbackAddress(0);
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  if (bind(listener_, generic, size) != 0 || listen(listener_, 64) != 0 ||
      getsockname(listener_, generic, &size) != 0) {
    throw std::runtime_error("the relay cannot listen");
  }
  port_ = ntohs(address.sin_port);
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

Relay::~Relay() {
  thread_ = {};
  close(listener_);
}

void Relay::Accept(std::list<Pair>& pairs) {
  const int client = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
  if (client < 0) return;
  Pair& pair = pairs.emplace_back();
  pair.number = accepted_++;
  pair.sockets = {client, socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
  const sockaddr_in target = LoopbackAddress(target_port_);
  pair.closed[1] =
      connect(pair.sockets[1], reinterpret_cast<const sockaddr*>(&target), sizeof target) != 0;
  const int on = 1;
  for (const int socket : pair.sockets)
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void Relay::Run(const std::stop_token& stop) {
  constexpr double kBurstS = 0.01;
  std::list<Pair> pairs;
  std::array<double, 2> allowance{};
  for (auto last = std::chrono::steady_clock::now(); !stop.stop_requested();) {
    std::vector<pollfd> watched{{listener_, POLLIN, 0}};
    for (const Pair& pair : pairs) {
      for (const int side : {0, 1}) {
        if (!pair.closed[side]) watched.push_back({pair.sockets[side], POLLIN, 0});
      }
    }
    poll(watched.data(), watched.size(), 2);
    Accept(pairs);
    if (cut_) pairs.clear();

    const auto now = std::chrono::steady_clock::now();
    const double elapsed_s = std::chrono::duration<double>(now - last).count();
    last = now;
    const Muted muted = muted_;
    for (const int side : {0, 1}) {
      allowance[side] =
          std::min(allowance[side], kBurstS * bytes_per_s_) + elapsed_s * bytes_per_s_;
      const bool open =
          muted == Muted::nothing || muted == (side == 0 ? Muted::to_robot : Muted::to_client);
      for (auto pair = pairs.begin(); pair != pairs.end();) {
        pair->Read(1 - side);
        const bool delivers = open && pair->number >= stranded_before_;
        const std::size_t size = delivers ? pair->Deliver(side, allowance[side]) : 0;
        allowance[side] -= size;
        if (side == 0) bytes_to_client_ += size;
        const bool over = delivers && pair->closed[1 - side] && pair->undelivered[side].empty();
        pair = over ? pairs.erase(pair) : std::next(pair);
      }
    }
  }
}

}  // namespace kelpie::test
