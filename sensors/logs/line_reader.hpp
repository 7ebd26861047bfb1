#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "schemas/support/text_decoder.hpp"

namespace kelpie {

// The lines of a text file of any size, in UTF-8 or UTF-16, which may be compressed by gzip or
// bzip2.
class LineReader {
 public:
  // This and Next() throw InputError.
  explicit LineReader(const std::filesystem::path& path);
  ~LineReader();

  // Without its line end, which may be LF, CRLF or CR. Valid until the next call.
  std::optional<std::string_view> Next();

  // Whether the line last read ended the file without a line end, as when a recorder was killed.
  bool unfinished() const { return unfinished_; }

  // "file:line" of the line last read.
  std::string Where() const;
  double Progress() const;

  class Source;

 private:
  bool Refill();

  std::string name_;
  std::unique_ptr<Source> source_;
  TextDecoder decoder_;
  std::string text_;
  std::size_t next_ = 0;  // In text_.
  long line_ = 0;
  bool unfinished_ = false;
};

}  // namespace kelpie
