#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "buffers/link/buffer_client.hpp"
#include "buffers/link/buffer_server.hpp"
#include "servers/cli/command_line.hpp"

namespace kelpie {

// The arguments of a command that serves buffers.
struct ListenArguments {
  std::string endpoint{kDefaultEndpoint};
  bool insecure = false;

  void Declare(Command command);
  ServerOptions Load(const LinkOptions& link) const;
};

// Prints "Listening on ENDPOINT", by which a script learns a port that the system chose.
void AnnounceEndpoint(const BufferServer& server);

// The arguments of a command that connects to robots.
struct ConnectArguments {
  std::vector<std::string> endpoints;
  std::filesystem::path key_file;
  std::vector<std::string> robot_keys;
  bool insecure = false;

  void Declare(Command command);

  // `program` becomes part of the name that other operators see. These throw InputError.
  std::vector<ClientOptions> LoadAll(const std::string& program) const;
  ClientOptions LoadOne(const std::string& program) const;
};

// How long a command waits for a robot to answer at all.
inline constexpr double kConnectTimeoutS = 5;

}  // namespace kelpie
