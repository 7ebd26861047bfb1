#include "buffers/link/write_tap.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {

WriteTap::WriteTap(BufferStore& store, std::function<void()> on_first_write) {
  observation_ = store.Observe(
      [this, notify = std::move(on_first_write)](const Buffer& buffer, const AnySample& sample) {
        std::unique_lock lock(mutex_);
        if (std::ranges::find(watched_, &buffer) == watched_.end()) return;
        const bool first = writes_.empty();
        std::deque<AnySample>& samples = writes_[&buffer];
        if (samples.size() >= kMaxQueuedValues) samples.pop_front();
        samples.push_back(sample);
        lock.unlock();
        if (first) notify();
      });
}

void WriteTap::Watch(const Buffer& buffer) {
  const std::scoped_lock lock(mutex_);
  if (std::ranges::find(watched_, &buffer) == watched_.end()) watched_.push_back(&buffer);
}

void WriteTap::WatchNone() {
  const std::scoped_lock lock(mutex_);
  watched_.clear();
}

WriteTap::Writes WriteTap::Take() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(writes_, {});
}

}  // namespace kelpie
