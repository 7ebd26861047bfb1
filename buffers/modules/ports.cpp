#include "buffers/modules/ports.hpp"

namespace kelpie {

std::uint64_t Ports::DroppedInputs() const {
  std::uint64_t dropped = 0;
  for (const Cursor& cursor : cursors_) dropped += cursor.dropped;
  return dropped;
}

void Ports::Publish(Buffer& buffer, std::shared_ptr<const void> value) {
  if (stepped_) {
    uncommitted_.emplace_back(&buffer, std::move(value));
  } else {
    buffer.Write(std::move(value));
  }
}

void Ports::Commit() {
  for (auto& [buffer, value] : uncommitted_) buffer->Write(std::move(value));
  uncommitted_.clear();
}

}  // namespace kelpie
