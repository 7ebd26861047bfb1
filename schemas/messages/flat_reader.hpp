#pragma once

#include <cstdint>
#include <cstring>
#include <span>

#include <flatbuffers/reflection.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {

// Reads a FlatBuffer that nobody has verified, and that need not be aligned. Positions count bytes
// from its start. A read outside it throws InputError.
class FlatReader {
 public:
  static constexpr std::size_t kOffsetBytes = sizeof(flatbuffers::uoffset_t);

  // A vector, a string or an array.
  struct Elements {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  explicit FlatReader(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  static void Expect(bool condition) {
    if (!condition) throw InputError("a message does not fit its schema");
  }

  std::size_t size() const { return bytes_.size(); }

  std::span<const std::uint8_t> At(std::size_t position, std::size_t size) const {
    Expect(position <= bytes_.size() && size <= bytes_.size() - position);
    return bytes_.subspan(position, size);
  }

  template <class Number>
  Number Read(std::size_t position) const {
    Number number;
    std::memcpy(&number, At(position, sizeof number).data(), sizeof number);
    return flatbuffers::EndianScalar(number);
  }

  // Where the offset at `position` leads. That at zero leads to the root table.
  std::size_t Follow(std::size_t position) const {
    return position + Read<flatbuffers::uoffset_t>(position);
  }

  Elements FollowToElements(std::size_t position) const {
    const std::size_t start = Follow(position);
    return {start + kOffsetBytes, Read<flatbuffers::uoffset_t>(start)};
  }

  // Zero where the table leaves the field out.
  std::size_t FieldPosition(std::size_t table, const reflection::Field& field) const {
    const std::size_t vtable = table - Read<flatbuffers::soffset_t>(table);
    if (field.offset() >= Read<flatbuffers::voffset_t>(vtable)) return 0;
    const auto offset = Read<flatbuffers::voffset_t>(vtable + field.offset());
    return offset == 0 ? 0 : table + offset;
  }

 private:
  std::span<const std::uint8_t> bytes_;
};

}  // namespace kelpie
