#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace kelpie {

using Bytes = std::vector<std::uint8_t>;

// What is needed to send, record and print a message without knowing its C++ type.
struct MessageType {
  std::string_view name;           // As in "kelpie.msg.LaserScan".
  std::string_view binary_schema;  // A .bfbs file that holds the table of that name.
  Bytes (*serialize)(const void* message);
  // Verifies the bytes, which need not be aligned. Null where they are no sound message.
  std::shared_ptr<const void> (*parse)(std::span<const std::uint8_t> bytes);
};

// Null for a type that this program does not know.
const MessageType* FindMessageType(std::string_view name);

// Throws std::logic_error for a type of your own that was not given to AddMessageType(), in
// describe_message.hpp.
const MessageType& KnownMessageType(std::string_view name);

template <class Message>
const MessageType& MessageTypeOf() {
  static const MessageType& type = KnownMessageType(Message::TableType::GetFullyQualifiedName());
  return type;
}

// A buffer's name and type.
template <class Message>
struct Topic {
  std::string_view name;
  std::size_t history = 1;  // How many values are kept for readers that must miss none.
};

}  // namespace kelpie
