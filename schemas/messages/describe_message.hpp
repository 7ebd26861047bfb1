#pragma once

#include <flatbuffers/flatbuffers.h>

#include "schemas/messages/message_type.hpp"

namespace kelpie {

// `Message` is a type of FlatBuffers' object API, generated with --gen-name-strings. Where it
// has rules that FlatBuffers cannot check, such as a picture having as many pixels as its size
// says, declare `bool IsSound(const Message&)` in its namespace: messages from outside must then
// pass it.
template <class Message>
MessageType DescribeMessage(std::string_view binary_schema) {
  using Table = typename Message::TableType;
  const auto serialize = [](const void* message) {
    flatbuffers::FlatBufferBuilder builder;
    builder.Finish(Table::Pack(builder, static_cast<const Message*>(message)));
    return Bytes(builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize());
  };
  const auto parse = [](std::span<const std::uint8_t> bytes) -> std::shared_ptr<const void> {
    if (bytes.size() >= FLATBUFFERS_MAX_BUFFER_SIZE) return nullptr;
    Bytes aligned;
    if (reinterpret_cast<std::uintptr_t>(bytes.data()) % alignof(double) != 0) {
      aligned.assign(bytes.begin(), bytes.end());
      bytes = aligned;
    }
    if (!flatbuffers::Verifier(bytes.data(), bytes.size()).VerifyBuffer<Table>()) return nullptr;
    auto message = std::make_shared<Message>();
    flatbuffers::GetRoot<Table>(bytes.data())->UnPackTo(message.get());
    if constexpr (requires { IsSound(*message); }) {
      if (!IsSound(*message)) return nullptr;
    }
    return message;
  };
  return {Table::GetFullyQualifiedName(), binary_schema, serialize, parse};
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
