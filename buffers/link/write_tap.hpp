#pragma once

#include <deque>
#include <functional>
#include <map>
#include <mutex>

#include "buffers/store/buffer_store.hpp"

namespace kelpie {

inline constexpr std::size_t kMaxQueuedValues = 64;

// Carries the writes of chosen buffers over to one other thread. A writer pays for a lock and a
// pointer. Sequence numbers play no part, so a replay may move them backwards.
class WriteTap {
 public:
  using Writes = std::map<const Buffer*, std::deque<AnySample>>;

  // `on_first_write` is called, on the writer's thread, when Take() newly has something.
  WriteTap(BufferStore& store, std::function<void()> on_first_write);

  void Watch(const Buffer& buffer);
  void WatchNone();

  // Since the last call: the last kMaxQueuedValues of each buffer, oldest first.
  Writes Take();

 private:
  InheritingMutex mutex_;
  std::vector<const Buffer*> watched_;
  Writes writes_;
  BufferStore::Observation observation_;
};

}  // namespace kelpie
