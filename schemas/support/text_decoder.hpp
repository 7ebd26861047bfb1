#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace kelpie {

// Turns a text, piece by piece, into UTF-8 with LF line ends, whether it was saved so or with a
// byte-order mark, as UTF-16 or UTF-32, or with CRLF or CR.
class TextDecoder {
 public:
  // `source` names the text in messages.
  explicit TextDecoder(std::string source) : source_(std::move(source)) {}

  // The first piece shows the encoding. Throws InputError.
  void Append(std::string_view piece, std::string& text);

  bool ends_in_mid_character() const { return !undecoded_.empty(); }

 private:
  std::string ToUtf8(std::string_view piece);

  std::string source_;
  bool has_begun_ = false;
  const char* encoding_ = nullptr;  // Null for UTF-8.
  std::shared_ptr<void> converter_;
  std::string undecoded_;
  bool after_cr_ = false;
};

bool IsUtf8(std::string_view text);

}  // namespace kelpie
