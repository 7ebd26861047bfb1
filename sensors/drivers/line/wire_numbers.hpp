#pragma once

// Whole numbers in a device's bytes. The caller has checked that the bytes are there.

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace kelpie {

inline std::string BytesOf(std::initializer_list<int> values) {
  std::string bytes;
  for (const int value : values) bytes.push_back(static_cast<char>(value));
  return bytes;
}

template <class Number>
Number BigEndian(std::string_view bytes, std::size_t offset = 0) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < sizeof(Number); ++i) {
    value = value << 8 | static_cast<std::uint8_t>(bytes[offset + i]);
  }
  return static_cast<Number>(value);
}

template <class Number>
Number LittleEndian(std::string_view bytes, std::size_t offset = 0) {
  std::uint64_t value = 0;
  for (std::size_t i = sizeof(Number); i-- > 0;) {
    value = value << 8 | static_cast<std::uint8_t>(bytes[offset + i]);
  }
  return static_cast<Number>(value);
}

inline std::uint8_t ByteAt(std::string_view bytes, std::size_t offset) { return bytes[offset]; }

inline std::uint8_t ByteSum(std::string_view bytes) {
  std::uint8_t sum = 0;
  for (const char byte : bytes) sum += static_cast<std::uint8_t>(byte);
  return sum;
}

}  // namespace kelpie
