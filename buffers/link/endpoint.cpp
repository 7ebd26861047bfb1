#include "buffers/link/endpoint.hpp"

#include <charconv>
#include <cstdint>

#include <arpa/inet.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

bool IsPort(std::string_view text) {
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), port);
  return text == "*" || (error == std::errc() && end == text.end());
}

}  // namespace

bool IsLoopbackHost(const std::string& host) {
  in_addr address{};
  if (inet_pton(AF_INET, host.c_str(), &address) == 1) return ntohl(address.s_addr) >> 24 == 127;
  return host == "localhost" || host == "[::1]";
}

bool IsLocalEndpoint(const std::string& endpoint) {
  constexpr std::size_t kSchemeLength = 6;
  if (endpoint.starts_with("ipc://") && endpoint.size() > kSchemeLength) return true;
  const std::size_t colon = endpoint.rfind(':');
  if (!endpoint.starts_with("tcp://") || colon <= kSchemeLength ||
      !IsPort(std::string_view(endpoint).substr(colon + 1))) {
    throw InputError(endpoint, "an endpoint is tcp://HOST:PORT or ipc://PATH");
  }
  return IsLoopbackHost(endpoint.substr(kSchemeLength, colon - kSchemeLength));
}

}  // namespace kelpie
