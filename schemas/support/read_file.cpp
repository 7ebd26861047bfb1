#include "schemas/support/read_file.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/text_decoder.hpp"

namespace kelpie {
namespace {

// Calls `take(block, content)` for each block of the file, which is to append to the content.
template <class Take>
std::string ReadBlocks(const std::filesystem::path& path, std::size_t max_bytes, Take take) {
  const auto unreadable = [&] {
    return InputError(path, "cannot be read: " + std::generic_category().message(errno));
  };
  const auto check_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    throw InputError(path, fmt::format("is larger than the limit of {:g} MB", max_bytes / 0x1p20));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw unreadable();

  std::string content;
  std::error_code has_no_size;  // As a pipe.
  if (const std::size_t size = std::filesystem::file_size(path, has_no_size); !has_no_size) {
    check_size(size);
    content.reserve(size);
  }
  std::array<char, 1 << 16> block;
  for (std::size_t total = 0; std::feof(file.get()) == 0;) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) throw unreadable();
    total += count;
    check_size(total);
    take(std::string_view(block.data(), count), content);
  }
  return content;
}

}  // namespace

std::string ReadFile(const std::filesystem::path& path, std::size_t max_bytes) {
  return ReadBlocks(path, max_bytes,
                    [](std::string_view block, std::string& bytes) { bytes += block; });
}

std::string ReadTextFile(const std::filesystem::path& path, std::size_t max_bytes) {
  TextDecoder decoder(path);
  std::string whole = ReadBlocks(path, max_bytes, [&](std::string_view block, std::string& text) {
    const std::size_t known = text.size();
    decoder.Append(block, text);
    if (text.find('\0', known) != std::string::npos) throw InputError(path, "is not a text file");
  });
  if (decoder.ends_in_mid_character()) throw InputError(path, "is cut short inside a character");
  return whole;
}

}  // namespace kelpie
