#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kelpie {

struct WebAddress {
  std::string host = "127.0.0.1";
  std::uint16_t port = 8750;  // Zero lets the system choose.

  // Takes "HOST:PORT". Throws InputError where it is malformed, or the host is not loopback.
  static WebAddress Parse(const std::string& text);
};

struct WebRequest {
  std::string_view target;
  std::string_view host;
  std::string_view origin;  // Empty where the header is absent.
  bool is_socket = false;
};

// Keeps other web pages, and other users of this machine, away from the robot. Host defeats a
// rebound DNS name, Origin a foreign page's socket, and the token everyone who lacks the address.
class WebGuard {
 public:
  WebGuard();

  const std::string& token() const { return token_; }

  // Why the request is refused, or nothing.
  std::string Judge(const WebRequest& request) const;

 private:
  std::string token_;
};

// A request's target without its query.
inline std::string_view PathOf(std::string_view target) {
  return target.substr(0, target.find('?'));
}

}  // namespace kelpie
