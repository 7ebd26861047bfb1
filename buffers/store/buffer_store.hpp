#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <vector>

#include "buffers/store/buffer.hpp"

namespace kelpie {

// All the buffers of one process. A buffer lives as long as its store.
class BufferStore {
 public:
  // Observing ends when the last copy of this is gone, which must be before the store is.
  using Observation = std::shared_ptr<void>;

  explicit BufferStore(const Clock& clock) : clock_(clock) {}

  const Clock& clock() const { return clock_; }

  // Finds or makes the buffer. Throws std::logic_error where it exists with another type.
  Buffer& Declare(std::string_view name, const MessageType& type, std::size_t history = 1);

  template <class Message>
  Buffer& Declare(Topic<Message> topic) {
    return Declare(topic.name, MessageTypeOf<Message>(), topic.history);
  }

  // Null where there is none.
  Buffer* Find(std::string_view name) const;

  // Sorted by name.
  std::vector<Buffer*> All() const;

  // `observer` sees every write to every buffer, on the writer's thread. It must return at once,
  // and may use nothing of a buffer but its name and type.
  [[nodiscard]] Observation Observe(Buffer::Observer observer);

  // For code outside the modules, such as an export or a test.
  template <class Message>
  Sample<Message> Latest(Topic<Message> topic) {
    return SampleCast<Message>(Declare(topic).Latest());
  }

  template <class Message>
  void Write(Topic<Message> topic, std::type_identity_t<Message> message) {
    Declare(topic).Write(std::make_shared<const Message>(std::move(message)));
  }

 private:
  void Notify(const Buffer& buffer, const AnySample& sample);

  const Clock& clock_;

  mutable std::mutex buffers_mutex_;
  std::map<std::string, std::unique_ptr<Buffer>, std::less<>> buffers_;

  std::shared_mutex observers_mutex_;
  std::list<Buffer::Observer> observers_;
};

}  // namespace kelpie
