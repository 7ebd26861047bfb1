#pragma once

#include <span>
#include <string_view>

#include "schemas/messages/message_type.hpp"

namespace reflection {
struct Object;
struct Schema;
struct Type;
}  // namespace reflection

namespace kelpie {

// Of one of Kelpie's own schemas, as in "maps.bfbs".
std::string_view OwnBinarySchema(std::string_view file);

// What a binary schema says of one table. The schema may come from a dump or a server, so a method
// throws InputError where it is damaged.
class TableLayout {
 public:
  // `binary_schema` must outlive this. It need not be aligned.
  TableLayout(std::string_view binary_schema, std::string_view table_name);
  TableLayout(const TableLayout&) = delete;
  TableLayout& operator=(const TableLayout&) = delete;

  const reflection::Schema& schema() const { return *schema_; }
  const reflection::Object& root() const { return *root_; }

  // The table or struct that a field holds, by itself or as its elements.
  const reflection::Object& ObjectOf(const reflection::Type& type) const;
  // What each element of a vector or an array takes up in it.
  std::size_t ElementBytes(const reflection::Type& type) const;

  // Many offsets may lead to the same text or vector, and FlatBuffers verifies and copies it for
  // each: a megabyte can stand for gigabytes. This is false for a message that unfolds to more than
  // twice its size and 64 KB, or that is malformed. It does not look into unions.
  bool UnfoldsWithinLimit(std::span<const std::uint8_t> message) const;

 private:
  Bytes aligned_copy_;
  const reflection::Schema* schema_ = nullptr;
  const reflection::Object* root_ = nullptr;
};

// `bytes` themselves where FlatBuffers can read them in place, or else `copy`, filled with them.
std::span<const std::uint8_t> Aligned(std::span<const std::uint8_t> bytes, Bytes& copy);

}  // namespace kelpie
