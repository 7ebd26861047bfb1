#pragma once

#include "buffers/dump/dump.hpp"
#include "buffers/store/buffer_store.hpp"

namespace kelpie {

// Puts the write in the store as it was made. Does nothing where it is unsound, or of a type that
// this program does not know or does not expect in that buffer.
inline void Restore(const RecordedWrite& write, BufferStore& store) {
  AnySample sample = write.Parse();
  if (!sample) return;
  Buffer* buffer = store.Find(write.buffer->name);
  if (buffer == nullptr) buffer = &store.Declare(write.buffer->name, *write.buffer->type);
  if (&buffer->type() == write.buffer->type) buffer->Restore(std::move(sample));
}

}  // namespace kelpie
