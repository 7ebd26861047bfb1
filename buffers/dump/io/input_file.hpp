#pragma once

#include <filesystem>

#include "buffers/dump/io/byte_reader.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

// Reads any part of a file of any size, in bounded memory. For one thread at a time.
class InputFile {
 public:
  // Throws InputError.
  explicit InputFile(std::filesystem::path path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }

  // As it was when the file was opened.
  std::uint64_t size() const { return size_; }

  // Valid until the next call. Throws DamagedData where the file does not hold all of it.
  ByteView Read(std::uint64_t offset, std::uint64_t count);

  bool HasAt(std::uint64_t offset, std::string_view expected);

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  std::uint64_t window_offset_ = 0;
  Bytes window_;
};

}  // namespace kelpie
