#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>

namespace kelpie {

static_assert(std::endian::native == std::endian::little, "Recordings are read as they lie");

using ByteView = std::span<const std::uint8_t>;

inline ByteView AsBytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view AsText(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// A part of a recording makes no sense. Whoever knows the file skips that part, or names the file.
class DamagedData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Takes little-endian values from the front of some bytes. Throws DamagedData past their end.
class ByteReader {
 public:
  explicit ByteReader(ByteView bytes) : rest_(bytes) {}

  std::size_t left() const { return rest_.size(); }

  ByteView Take(std::uint64_t count) {
    if (count > rest_.size()) throw DamagedData("a field runs past the end of its record");
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  template <class Number>
  Number Read() {
    Number number{};
    std::memcpy(&number, Take(sizeof number).data(), sizeof number);
    return number;
  }

  // As many bytes as the count in front of them says.
  template <class Count = std::uint32_t>
  ByteView TakeCounted() {
    return Take(Read<Count>());
  }

 private:
  ByteView rest_;
};

}  // namespace kelpie
