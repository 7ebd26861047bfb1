#pragma once

#include "schemas/messages/message_type.hpp"
#include "schemas/messages/packing.hpp"

namespace kelpie {

// `Message` is a type of FlatBuffers' object API, generated with --gen-name-strings. Where it
// has rules that FlatBuffers cannot check, such as a picture having as many pixels as its size
// says, declare `bool IsSound(const Message&)` in its namespace: messages from outside must then
// pass it.
template <class Message>
MessageType DescribeMessage(std::string_view binary_schema) {
  const std::string_view name = Message::TableType::GetFullyQualifiedName();
  static const TableLayout layout(binary_schema, name);
  const auto serialize = [](const void* message) {
    return PackMessage(*static_cast<const Message*>(message));
  };
  const auto parse = [](std::span<const std::uint8_t> bytes) -> std::shared_ptr<const void> {
    auto message = std::make_shared<Message>();
    if (!UnpackMessage(bytes, layout, *message)) return nullptr;
    if constexpr (requires { IsSound(*message); }) {
      if (!IsSound(*message)) return nullptr;
    }
    return message;
  };
  return {name, binary_schema, serialize, parse};
}

// Lets buffers, dumps and the link carry a type of your own. Call it before any thread starts.
void AddMessageType(const MessageType& type);

// The same, given the class that `flatc --bfbs-gen-embed` makes of the schema.
template <class Message, class BinarySchema>
void AddMessageType() {
  AddMessageType(DescribeMessage<Message>(
      {reinterpret_cast<const char*>(BinarySchema::data()), BinarySchema::size()}));
}

}  // namespace kelpie
