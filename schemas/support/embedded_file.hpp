#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace kelpie {

// A file compiled into the program by kelpie_embed() in CMake.
struct EmbeddedFile {
  std::string_view name;
  std::string_view bytes;
};

inline std::optional<std::string_view> FindEmbedded(std::span<const EmbeddedFile> files,
                                                    std::string_view name) {
  for (const EmbeddedFile& file : files) {
    if (file.name == name) return file.bytes;
  }
  return std::nullopt;
}

}  // namespace kelpie
