#include "servers/station/web_guard.hpp"

#include <charconv>

#include <fmt/core.h>

#include "buffers/link/endpoint.hpp"
#include "buffers/link/keys.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// Any port will do, since a tunnel may change it.
std::string WithoutPort(std::string_view host) {
  return std::string(host.ends_with(']') ? host : host.substr(0, host.rfind(':')));
}

// It takes as long wherever they differ.
bool IsSameSecret(std::string_view given, std::string_view secret) {
  if (given.size() != secret.size()) return false;
  int difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) difference |= given[i] ^ secret[i];
  return difference == 0;
}

}  // namespace

WebAddress WebAddress::Parse(const std::string& text) {
  WebAddress address{.host = WithoutPort(text), .port = 0};
  const std::string_view port =
      std::string_view(text).substr(std::min(address.host.size() + 1, text.size()));
  const auto [end, error] = std::from_chars(port.begin(), port.end(), address.port);
  if (port != "*" && (error != std::errc() || end != port.end())) {
    throw InputError("--http", fmt::format("'{}' is not HOST:PORT", text));
  }
  if (!IsLoopbackHost(address.host)) {
    throw InputError(
        "--http", "the page is served on loopback only; run a station on each operator's machine");
  }
  return address;
}

WebGuard::WebGuard()
    : token_(fmt::format("{:016x}{:016x}", UnguessableNumber(), UnguessableNumber())) {}

std::string WebGuard::Judge(const WebRequest& request) const {
  if (!IsLoopbackHost(WithoutPort(request.host))) {
    return "The station answers to loopback names only.";
  }
  if ((request.is_socket || !request.origin.empty()) &&
      request.origin != fmt::format("http://{}", request.host)) {
    return "The station answers its own page only.";
  }
  const std::string_view path = PathOf(request.target);
  if ((request.is_socket || path == "/") &&
      !IsSameSecret(request.target.substr(path.size()), "?token=" + token_)) {
    return "Open the address that the station printed, with its token. It is new at each start.";
  }
  return {};
}

}  // namespace kelpie
