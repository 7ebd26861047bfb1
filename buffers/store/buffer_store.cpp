#include "buffers/store/buffer_store.hpp"

#include <stdexcept>

#include <fmt/core.h>

namespace kelpie {

Buffer& BufferStore::Declare(std::string_view name, const MessageType& type, std::size_t history) {
  const std::scoped_lock lock(buffers_mutex_);
  std::unique_ptr<Buffer>& buffer = buffers_[std::string(name)];
  if (!buffer) {
    buffer = std::make_unique<Buffer>(std::string(name), type, clock_,
                                      std::bind_front(&BufferStore::Notify, this));
  }
  if (buffer->type().name != type.name) {
    throw std::logic_error(
        fmt::format("the buffer '{}' holds {}, not {}", name, buffer->type().name, type.name));
  }
  buffer->KeepAtLeast(history);
  return *buffer;
}

Buffer* BufferStore::Find(std::string_view name) const {
  const std::scoped_lock lock(buffers_mutex_);
  const auto entry = buffers_.find(name);
  return entry == buffers_.end() ? nullptr : entry->second.get();
}

std::vector<Buffer*> BufferStore::All() const {
  const std::scoped_lock lock(buffers_mutex_);
  std::vector<Buffer*> all;
  all.reserve(buffers_.size());
  for (const auto& [name, buffer] : buffers_) all.push_back(buffer.get());
  return all;
}

BufferStore::Observation BufferStore::Observe(Buffer::Observer observer) {
  const std::scoped_lock lock(observers_mutex_);
  const auto entry = observers_.insert(observers_.end(), std::move(observer));
  return {this, [entry](BufferStore* store) {
            const std::scoped_lock erase_lock(store->observers_mutex_);
            store->observers_.erase(entry);
          }};
}

void BufferStore::Notify(const Buffer& buffer, const AnySample& sample) {
  const std::shared_lock lock(observers_mutex_);
  for (const Buffer::Observer& observer : observers_) observer(buffer, sample);
}

}  // namespace kelpie
