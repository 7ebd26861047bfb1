#include <array>
#include <cerrno>
#include <charconv>
#include <system_error>

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/line/device_file.hpp"
#include "sensors/drivers/line/port.hpp"

namespace kelpie {
namespace {

class TcpPort final : public Port {
 public:
  TcpPort(std::string name, const addrinfo& peer)
      : name_(std::move(name)),
        socket_(socket(peer.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    const int on = 1;
    const int give_up_ms = 500;  // An old command must not be delivered after a gap.
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_USER_TIMEOUT, &give_up_ms, sizeof give_up_ms);
    if (connect(socket_.get(), peer.ai_addr, peer.ai_addrlen) != 0 && errno != EINPROGRESS) {
      Fail(errno);
    }
  }

  bool IsReady() override {
    pollfd watched{.fd = socket_.get(), .events = POLLOUT};
    if (poll(&watched, 1, 0) <= 0) return false;
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &error, &size);
    if (error != 0) Fail(error);
    return true;
  }

  std::string Read() override {
    constexpr std::size_t kMostBytes = 1 << 20;
    std::string bytes;
    std::array<char, 16384> chunk;
    while (bytes.size() < kMostBytes) {
      const ssize_t count = recv(socket_.get(), chunk.data(), chunk.size(), 0);
      if (count <= 0 && !bytes.empty()) break;  // The end shows again at the next call.
      if (count < 0 && (errno == EAGAIN || errno == EINTR)) break;
      if (count <= 0) Fail(count == 0 ? ECONNRESET : errno);
      bytes.append(chunk.data(), count);
    }
    return bytes;
  }

  void Write(std::string_view bytes) override {
    const ssize_t count = send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count != std::ssize(bytes)) Fail(count < 0 ? errno : ETIMEDOUT);
  }

 private:
  [[noreturn]] void Fail(int error) const {
    if (error == ECONNREFUSED) {
      throw DeviceFault(name_ + " refuses the connection: check the port's number");
    }
    if (error == ECONNRESET || error == EPIPE) {
      throw DeviceFault(name_ + " closed the connection: is another program using it?");
    }
    throw DeviceFault(fmt::format(
        "{} cannot be reached ({}): check the cable, and that this computer is on its subnet",
        name_, std::generic_category().message(error)));
  }

  std::string name_;
  Descriptor socket_;
};

}  // namespace

std::optional<NetworkAddress> ParseNetworkAddress(const std::string& address, int usual_port) {
  constexpr std::string_view kScheme = "tcp://";
  std::string_view host = address;
  if (host.starts_with(kScheme)) host.remove_prefix(kScheme.size());
  if (host.find("://") != std::string_view::npos || host.empty()) {
    throw std::invalid_argument("must be a serial port's path, or HOST:PORT");
  }
  if (host.find('/') != std::string_view::npos) return std::nullopt;

  int port = usual_port;
  if (const std::size_t colon = host.rfind(':');
      colon != std::string_view::npos && !host.ends_with(']')) {
    const auto [end, error] = std::from_chars(host.begin() + colon + 1, host.end(), port);
    if (error != std::errc() || end != host.end() || port < 1 || port > UINT16_MAX || colon == 0) {
      throw std::invalid_argument("must be HOST:PORT, with a port from 1 to 65535");
    }
    host = host.substr(0, colon);
  }
  if (port == 0) throw std::invalid_argument("must be a path such as /dev/ttyUSB0, or HOST:PORT");
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  return NetworkAddress{std::string(host), port};
}

std::unique_ptr<Port> OpenTcpPort(const NetworkAddress& address) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const std::string port = std::to_string(address.port);
  if (getaddrinfo(address.host.c_str(), port.c_str(), &wanted, &found) != 0) {
    throw DeviceFault(fmt::format("no host is called '{}': correct the address", address.host));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> list(found, freeaddrinfo);
  while (found->ai_family != AF_INET && found->ai_next != nullptr) found = found->ai_next;
  return std::make_unique<TcpPort>(address.host + ":" + port, *found);
}

}  // namespace kelpie
