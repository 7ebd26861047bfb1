#include "schemas/support/read_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>
#include <iconv.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// The encoding that a byte-order mark declares, or that the zero beside a first ASCII letter shows.
const char* WideEncoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string ToUtf8(std::string bytes, const char* encoding, const std::string& where) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) throw InputError(where, fmt::format("is not valid {} text", encoding));
  text.resize(text.size() - out_left);
  return text;
}

std::string WithUnixLineEnds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  char previous = 0;
  for (const char letter : text) {
    if (letter != '\n' || previous != '\r') result += letter == '\r' ? '\n' : letter;
    previous = letter;
  }
  return result;
}

}  // namespace

std::string ReadFile(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto unreadable = [&] {
    return InputError(path.string(), "cannot be read: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw unreadable();

  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > max_bytes) {
      throw InputError(path.string(),
                       fmt::format("is larger than the limit of {} bytes", max_bytes));
    }
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

std::string ReadTextFile(const std::filesystem::path& path, std::size_t max_bytes) {
  std::string text = ReadFile(path, max_bytes);
  if (const char* encoding = WideEncoding(text)) {
    text = ToUtf8(std::move(text), encoding, path.string());
  }
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  if (text.find('\0') != std::string::npos) throw InputError(path.string(), "is not a text file");
  return WithUnixLineEnds(text);
}

}  // namespace kelpie
