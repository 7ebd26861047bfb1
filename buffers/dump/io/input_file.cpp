#include "buffers/dump/io/input_file.hpp"

#include <algorithm>
#include <cerrno>

#include <fcntl.h>
#include <unistd.h>

#include "buffers/dump/io/compression.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {

InputFile::InputFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  size_ = std::filesystem::file_size(path_, error);
  if (error) throw InputError(path_, "cannot be read: " + error.message());
  descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) {
    throw InputError(path_, "cannot be read: " + std::generic_category().message(errno));
  }
}

InputFile::~InputFile() { close(descriptor_); }

ByteView InputFile::Read(std::uint64_t offset, std::uint64_t count) {
  constexpr std::uint64_t kReadAhead = 16 << 10;
  if (offset > size_ || count > size_ - offset) {
    throw DamagedData("a record runs past the end of the file");
  }
  if (count > kMaxBlockBytes) throw DamagedData("a record is longer than the limit of 256 MB");
  if (offset < window_offset_ || offset + count > window_offset_ + window_.size()) {
    window_offset_ = offset;
    window_.resize(std::min(std::max(count, kReadAhead), size_ - offset));
    for (std::size_t done = 0; done < window_.size();) {
      const ssize_t got = pread(descriptor_, &window_[done], window_.size() - done, offset + done);
      if (got < 0 && errno == EINTR) continue;
      if (got <= 0) {
        window_.clear();
        throw DamagedData(got == 0 ? "the file has shrunk"
                                   : std::generic_category().message(errno));
      }
      done += got;
    }
  }
  return ByteView(window_).subspan(offset - window_offset_, count);
}

bool InputFile::HasAt(std::uint64_t offset, std::string_view expected) {
  return offset <= size_ && expected.size() <= size_ - offset &&
         AsText(Read(offset, expected.size())) == expected;
}

}  // namespace kelpie
