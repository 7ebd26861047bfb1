#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace kelpie {

// A stream of bytes to and from a device. No method waits. All throw DeviceFault once it is lost.
class Port {
 public:
  virtual ~Port() = default;

  // What has arrived since the last call.
  virtual std::string Read() = 0;
  virtual void Write(std::string_view bytes) = 0;

  // False while a network connection is still being made.
  virtual bool IsReady() { return true; }

  // Only a serial line has the rest.
  virtual bool IsSerial() const { return false; }
  virtual void SetBaud(int /*baud*/) {}
  virtual void SetDtr(bool /*raised*/) {}
};

struct NetworkAddress {
  std::string host;
  int port = 0;
};

// Reads HOST, HOST:PORT or tcp://HOST:PORT. Nothing for a path, which is whatever else has a slash
// in it. Throws std::invalid_argument, with a text that continues "the address ...".
std::optional<NetworkAddress> ParseNetworkAddress(const std::string& address, int usual_port);

// These throw DeviceFault.
std::unique_ptr<Port> OpenSerialPort(const std::string& path, int stop_bits);
std::unique_ptr<Port> OpenTcpPort(const NetworkAddress& address);

}  // namespace kelpie
