#include "test/fuzz/target.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie::fuzz {
namespace {

constexpr std::string_view kSeparator = "<||>";

}  // namespace

std::string Join(const Inputs& parts) { return fmt::to_string(fmt::join(parts, kSeparator)); }

Inputs Split(std::string_view input, std::size_t least_parts) {
  Inputs parts;
  for (std::size_t end = 0; (end = input.find(kSeparator)) != std::string_view::npos;) {
    parts.emplace_back(input.substr(0, end));
    input.remove_prefix(end + kSeparator.size());
  }
  parts.emplace_back(input);
  parts.resize(std::max(parts.size(), least_parts));
  return parts;
}

std::filesystem::path AsFile(std::string_view bytes, std::string_view name) {
  static const test::ScratchDir folder;
  std::filesystem::remove(folder / name);  // Overwriting would make ext4 wait for the disk.
  return folder.Write(name, bytes);
}

std::string SourceFile(std::string_view path) { return test::Contents(test::SourceDir() / path); }

}  // namespace kelpie::fuzz
