#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kelpie {

// Bytes that have arrived and are not yet decoded. A decoder takes what is sound and skips what is
// not, which is counted.
class Inbox {
 public:
  void Append(std::string_view bytes) {
    bytes_.erase(0, start_);
    start_ = 0;
    bytes_ += bytes;
  }

  // Valid until the next Append(), as is what Take() returns.
  std::string_view bytes() const { return std::string_view(bytes_).substr(start_); }
  std::size_t size() const { return bytes_.size() - start_; }
  std::uint8_t operator[](std::size_t index) const { return bytes_[start_ + index]; }

  std::string_view Take(std::size_t count) {
    const std::string_view taken = bytes().substr(0, count);
    start_ += taken.size();
    return taken;
  }

  void Skip(std::size_t count) { skipped_ += Take(count).size(); }

  // Drops what is expected to be of no use, without counting it.
  void Flush() { Take(size()); }

  // Skips up to `marker`, and returns whether the bytes now begin with all of it.
  bool SkipTo(std::string_view marker) {
    while (!marker.starts_with(bytes().substr(0, marker.size()))) Skip(1);
    return size() >= marker.size();
  }

  std::uint64_t skipped() const { return skipped_; }

 private:
  std::string bytes_;
  std::size_t start_ = 0;
  std::uint64_t skipped_ = 0;
};

}  // namespace kelpie
