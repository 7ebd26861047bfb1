#include "servers/robot/arenas.hpp"

#include <charconv>

#include "schemas/support/input_error.hpp"
#include "sensors/sim/maze.hpp"
#include "servers/robot/built_in_files.hpp"

namespace kelpie {
namespace {

ArenaFiles FilesInMemory(const std::function<std::string(const std::filesystem::path&)>& bytes) {
  return {.settings =
              [bytes](const std::filesystem::path& path) {
                return Settings::Parse(bytes(path), path.string());
              },
          .bytes = bytes};
}

Arena OpenMaze(const std::string& name, const Body& body) {
  const std::string_view seed_text = std::string_view(name).substr(name.find(':') + 1);
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(seed_text.begin(), seed_text.end(), seed);
  if (error != std::errc{} || end != seed_text.end()) {
    throw InputError(name, "the seed must be a whole number");
  }
  const std::map<std::string, std::string> files =
      name.starts_with("maze:") ? GenerateMaze(seed) : GenerateSmallMaze(seed);
  return LoadArena("arena.yaml", body,
                   FilesInMemory([&](const auto& path) { return files.at(path); }));
}

}  // namespace

Arena OpenArena(const std::string& name, const Body& body) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(name, unreadable)) {
    if (name.starts_with("maze:") || name.starts_with("small_maze:")) return OpenMaze(name, body);
    const std::string built_in = "arenas/" + name + ".yaml";
    if (FindEmbedded(BuiltInFiles(), built_in)) {
      return LoadArena(built_in, body, FilesInMemory([](const std::filesystem::path& path) {
                         return std::string(FindEmbedded(BuiltInFiles(), path.string()).value());
                       }));
    }
    const bool is_bare_word = name.find_first_of("./") == std::string::npos;
    if (is_bare_word && !std::filesystem::exists(name, unreadable)) {
      throw InputError(name, "does not exist. " + std::string(kArenaHelp) + " is needed");
    }
  }
  return LoadArena(name, body);
}

}  // namespace kelpie
