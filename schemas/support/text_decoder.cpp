#include "schemas/support/text_decoder.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <utility>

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

std::shared_ptr<void> OpenConverter(const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::runtime_error(fmt::format("this system cannot decode {}", encoding));
  }
  return {converter, iconv_close};
}

// Leaves in `bytes` what it could not convert, and in errno why.
std::string Convert(iconv_t converter, std::string& bytes) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  bytes.erase(0, bytes.size() - in_left);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

void TextDecoder::Append(std::string_view piece, std::string& text) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  const bool is_first = !std::exchange(has_begun_, true);
  if (is_first) encoding_ = WideEncoding(piece);
  std::string converted;
  if (encoding_ != nullptr) {
    converted = ToUtf8(piece);
    piece = converted;
  }
  while (is_first && piece.starts_with(kByteOrderMark)) piece.remove_prefix(kByteOrderMark.size());

  while (!piece.empty()) {
    if (std::exchange(after_cr_, false) && piece.front() == '\n') piece.remove_prefix(1);
    const std::string_view run = piece.substr(0, piece.find('\r'));
    text += run;
    after_cr_ = run.size() < piece.size();
    if (after_cr_) text += '\n';
    piece.remove_prefix(std::min(piece.size(), run.size() + 1));
  }
}

std::string TextDecoder::ToUtf8(std::string_view piece) {
  if (!converter_) converter_ = OpenConverter(encoding_);
  undecoded_ += piece;
  std::string text = Convert(converter_.get(), undecoded_);
  if (!undecoded_.empty() && errno == EILSEQ) {
    throw InputError(source_, fmt::format("is not valid {} text", encoding_));
  }
  return text;
}

bool IsUtf8(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) return true;
  std::string rest(text);
  Convert(OpenConverter("UTF-8").get(), rest);
  return rest.empty();
}

}  // namespace kelpie
