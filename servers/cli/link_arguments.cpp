#include "servers/cli/link_arguments.hpp"

#include <array>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {

void ListenArguments::Declare(Command command) {
  command.Optional("--listen", endpoint,
                   "Where to serve the buffers; a port of * picks a free one");
  command.Flag("--insecure", insecure, "Let anyone on the network in, without keys");
}

ServerOptions ListenArguments::Load(const LinkOptions& link) const {
  return {.endpoint = endpoint, .insecure = insecure, .link = link};
}

void AnnounceEndpoint(const BufferServer& server) {
  fmt::print("Listening on {}\n", server.endpoint());
  std::fflush(stdout);
}

void ConnectArguments::Declare(Command command) {
  command.Optional("--connect", endpoints,
                   fmt::format("The robot's endpoint; {} by default", kDefaultEndpoint));
  command.Optional("--key", key_file, "Our own key, from `kelpie keygen`");
  command.Optional("--robot-key", robot_keys, "The robot's public key; one for each --connect");
  command.Flag("--insecure", insecure, "Connect to another machine without keys");
}

std::vector<ClientOptions> ConnectArguments::LoadAll(const std::string& program) const {
  std::array<char, 64> host{};
  gethostname(host.data(), host.size() - 1);
  ClientOptions common{.name = fmt::format("{} on {}", program, host.data()), .insecure = insecure};
  if (!key_file.empty()) common.keys = KeyPair::Load(key_file);

  std::vector<ClientOptions> all(std::max<std::size_t>(endpoints.size(), 1), common);
  if (!robot_keys.empty() && robot_keys.size() != all.size()) {
    throw InputError("--robot-key", "give one for each --connect, in the same order");
  }
  for (std::size_t i = 0; i < endpoints.size(); ++i) all[i].endpoint = endpoints[i];
  for (std::size_t i = 0; i < robot_keys.size(); ++i) {
    all[i].robot_key = KeyFromText(robot_keys[i]);
    if (!all[i].robot_key) {
      throw InputError("--robot-key",
                       "must be the 64 hexadecimal digits that `kelpie keygen` prints");
    }
  }
  return all;
}

ClientOptions ConnectArguments::LoadOne(const std::string& program) const {
  if (endpoints.size() > 1) throw InputError("--connect", "this command takes one robot only");
  return LoadAll(program).front();
}

}  // namespace kelpie
