#pragma once

// Between the types of FlatBuffers' object API and bytes.

#include <flatbuffers/flatbuffers.h>

#include "schemas/messages/table_layout.hpp"

namespace kelpie {

template <class Message>
Bytes PackMessage(const Message& message) {
  flatbuffers::FlatBufferBuilder builder;
  builder.Finish(Message::TableType::Pack(builder, &message));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

// The bytes may be anything, and need not be aligned. False where they are no `Message`.
template <class Message>
bool UnpackMessage(std::span<const std::uint8_t> bytes, const TableLayout& layout,
                   Message& message) {
  using Table = typename Message::TableType;
  // Before the verifier, which would itself take minutes over what this refuses.
  if (bytes.size() >= FLATBUFFERS_MAX_BUFFER_SIZE || !layout.UnfoldsWithinLimit(bytes))
    return false;
  Bytes copy;
  bytes = Aligned(bytes, copy);
  if (!flatbuffers::Verifier(bytes.data(), bytes.size()).VerifyBuffer<Table>()) return false;
  flatbuffers::GetRoot<Table>(bytes.data())->UnPackTo(&message);
  return true;
}

}  // namespace kelpie
