#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "buffers/store/clock.hpp"
#include "buffers/store/internal/inheriting_mutex.hpp"
#include "buffers/store/sample.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

// A named place for the newest value of one type, with one writer and any number of readers. Every
// method is safe from any thread. Modules use it through the typed Reader, Queue and Writer.
class Buffer {
 public:
  using Observer = std::function<void(const Buffer&, const AnySample&)>;

  Buffer(std::string name, const MessageType& type, const Clock& clock, Observer on_write);

  const std::string& name() const { return name_; }
  const MessageType& type() const { return type_; }

  // Empty where nobody has claimed it.
  std::string writer() const;

  // Throws std::logic_error where another writer has claimed it.
  void Claim(const std::string& writer);

  void KeepAtLeast(std::size_t history);

  // `value` must be of this buffer's type.
  void Write(std::shared_ptr<const void> value);

  // Puts back a value with the sequence number and stamp that it had elsewhere, as in a replay.
  void Restore(AnySample sample);

  AnySample Latest() const;

  // What the history still holds of the writes after `sequence`, oldest first.
  std::vector<AnySample> Since(std::uint64_t sequence) const;

 private:
  void Append(AnySample sample);

  const std::string name_;
  const MessageType& type_;
  const Clock& clock_;
  const Observer on_write_;

  mutable InheritingMutex mutex_;
  std::string writer_;
  std::size_t history_ = 1;
  std::deque<AnySample> samples_;
};

}  // namespace kelpie
