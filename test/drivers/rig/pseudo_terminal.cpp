#include "test/drivers/rig/pseudo_terminal.hpp"

#include <array>
#include <cstdlib>

#include <arpa/inet.h>
#include <asm/termbits.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

namespace kelpie::test {

DeviceRack::DeviceRack(std::function<void(double)> each_tick)
    : thread_([this, each_tick = std::move(each_tick)](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          With([&] {
            if (each_tick) each_tick(NowS());
            for (Socket& socket : sockets_) Serve(socket, NowS());
          });
          std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
      }) {}

DeviceRack::~DeviceRack() {
  thread_ = {};
  for (const Socket& socket : sockets_) {
    close(socket.descriptor);
    close(socket.other);
  }
}

double DeviceRack::NowS() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

std::string DeviceRack::Plug(Model& model, const std::string& name) {
  const int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (master < 0 || unlockpt(master) != 0) throw std::runtime_error("no pseudo-terminal");
  // Held open, or the master would fail between the driver's tries. It starts cooked, as ports do,
  // but without echo, which would feed the model its own words.
  const int slave = open(ptsname(master), O_RDWR | O_NOCTTY | O_CLOEXEC);
  termios2 settings{};
  ioctl(slave, TCGETS2, &settings);
  settings.c_lflag &= ~ECHO;
  ioctl(slave, TCSETS2, &settings);
  std::filesystem::create_symlink(ptsname(master), folder_ / name);
  With([&] {
    std::erase_if(sockets_, [&](const Socket& socket) { return socket.name == name; });
    sockets_.push_back({&model, name, master, slave});
  });
  return folder_ / name;
}

// The model goes on running: it has power of its own.
void DeviceRack::Unplug(const std::string& name) {
  std::filesystem::remove(folder_ / name);
  With([&] {
    Socket& socket = *std::ranges::find(sockets_, name, &Socket::name);
    close(std::exchange(socket.descriptor, -1));
    close(std::exchange(socket.other, -1));
  });
}

std::string DeviceRack::Listen(Model& model) {
  const int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  if (bind(listener, generic, size) != 0 || listen(listener, 4) != 0 ||
      getsockname(listener, generic, &size) != 0) {
    throw std::runtime_error("no port on loopback");
  }
  With([&] { sockets_.push_back({&model, "", -1, listener}); });
  return "127.0.0.1:" + std::to_string(ntohs(address.sin_port));
}

void DeviceRack::Serve(Socket& socket, double now_s) {
  Model& model = *socket.model;
  const bool is_tcp = socket.name.empty();
  if (const int client =
          is_tcp ? accept4(socket.other, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC) : -1;
      client >= 0) {
    close(std::exchange(socket.descriptor, client));
  }
  termios2 settings{};
  const bool agrees = model.baud == 0 || ioctl(socket.descriptor, TCGETS2, &settings) != 0 ||
                      static_cast<int>(settings.c_ospeed) == model.baud;
  std::array<char, 4096> chunk;
  const ssize_t count = read(socket.descriptor, chunk.data(), chunk.size());
  if (count > 0 && agrees) model.input.append(chunk.data(), count);

  model.Tick(now_s);
  std::string sent = std::exchange(model.output, {});
  if (!agrees) sent.assign(sent.size() / 2, '\xE0');
  if (sent.empty()) return;
  // What does not fit is lost, as on a wire.
  std::ignore = is_tcp ? send(socket.descriptor, sent.data(), sent.size(), MSG_NOSIGNAL)
                       : write(socket.descriptor, sent.data(), sent.size());
}

}  // namespace kelpie::test
