#include <fmt/core.h>

#include "buffers/link/keys.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {

void AddKeygenCommand(Command program) {
  Command command =
      program.Subcommand("keygen", "Make a key for a robot or a station, and print its public half",
                         "kelpie keygen laptop.key");
  const auto file = std::make_shared<std::filesystem::path>();
  command.Required("FILE", *file, "Where to keep the key; it must not exist yet");
  command.OnRun([file] {
    const KeyPair keys = KeyPair::Generate();
    keys.Save(*file);
    fmt::print("{}\n", KeyToText(keys.public_key));
  });
}

}  // namespace kelpie
