#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "buffers/store/buffer_store.hpp"

namespace kelpie {

class Ports;

// A module's place in one buffer.
struct Cursor {
  const Buffer* buffer;
  std::uint64_t sequence = 0;  // Of the last value read.
  std::uint64_t dropped = 0;
};

// Reads the newest value.
template <class Message>
class Reader {
 public:
  explicit Reader(Cursor& cursor) : cursor_(&cursor) {}

  Sample<Message> Latest() {
    Sample<Message> sample = SampleCast<Message>(cursor_->buffer->Latest());
    cursor_->sequence = sample.sequence;
    return sample;
  }

  // Empty where the newest value is the one last read.
  Sample<Message> IfNew() {
    const std::uint64_t last_read = cursor_->sequence;
    Sample<Message> sample = Latest();
    return sample.sequence == last_read ? Sample<Message>{} : sample;
  }

 private:
  Cursor* cursor_;
};

// Reads every value, as far back as the buffer's history goes.
template <class Message>
class Queue {
 public:
  explicit Queue(Cursor& cursor) : cursor_(&cursor) {}

  // What has been written since the last call, oldest first. What was missed counts as dropped.
  std::vector<Sample<Message>> Drain() {
    std::vector<Sample<Message>> samples;
    for (AnySample& sample : cursor_->buffer->Since(cursor_->sequence)) {
      cursor_->dropped += sample.sequence - cursor_->sequence - 1;
      cursor_->sequence = sample.sequence;
      samples.push_back(SampleCast<Message>(std::move(sample)));
    }
    return samples;
  }

 private:
  Cursor* cursor_;
};

template <class Message>
class Writer {
 public:
  Writer(Ports& ports, Buffer& buffer) : ports_(&ports), buffer_(&buffer) {}

  void Write(Message message) { Write(std::make_shared<const Message>(std::move(message))); }
  void Write(std::shared_ptr<const Message> message);

 private:
  Ports* ports_;
  Buffer* buffer_;
};

// One module's connections to the buffers. Used from that module's thread only.
class Ports {
 public:
  Ports(BufferStore& store, std::string module_name)
      : store_(store), module_name_(std::move(module_name)) {}
  Ports(const Ports&) = delete;
  Ports& operator=(const Ports&) = delete;

  template <class Message>
  Reader<Message> Read(Topic<Message> topic) {
    return Reader<Message>(cursors_.emplace_back(Cursor{&store_.Declare(topic)}));
  }

  template <class Message>
  Queue<Message> ReadAll(Topic<Message> topic) {
    return Queue<Message>(cursors_.emplace_back(Cursor{&store_.Declare(topic)}));
  }

  // Throws std::logic_error where another module writes it.
  template <class Message>
  Writer<Message> Write(Topic<Message> topic) {
    Buffer& buffer = store_.Declare(topic);
    buffer.Claim(module_name_);
    return Writer<Message>(*this, buffer);
  }

  // What the module reads, and how far it has read: the record from which a cycle is replayed.
  const std::deque<Cursor>& cursors() const { return cursors_; }

  std::uint64_t DroppedInputs() const;

  // Whether time is simulated. Work handed to another thread must then be waited for at a fixed
  // simulated time, or equal runs would differ; on the robot it must never be waited for.
  bool stepped() const { return stepped_; }

  // For the stepped runner: from now on a write takes effect only at Commit().
  void BeStepped() { stepped_ = true; }
  void Commit();

  void Publish(Buffer& buffer, std::shared_ptr<const void> value);

 private:
  BufferStore& store_;
  std::string module_name_;
  std::deque<Cursor> cursors_;  // A deque, so that readers may point into it.
  bool stepped_ = false;
  std::vector<std::pair<Buffer*, std::shared_ptr<const void>>> uncommitted_;
};

template <class Message>
void Writer<Message>::Write(std::shared_ptr<const Message> message) {
  ports_->Publish(*buffer_, std::move(message));
}

}  // namespace kelpie
