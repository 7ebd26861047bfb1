#include "buffers/store/buffer.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

namespace kelpie {

Buffer::Buffer(std::string name, const MessageType& type, const Clock& clock, Observer on_write)
    : name_(std::move(name)), type_(type), clock_(clock), on_write_(std::move(on_write)) {}

std::string Buffer::writer() const {
  const std::scoped_lock lock(mutex_);
  return writer_;
}

void Buffer::Claim(const std::string& writer) {
  const std::scoped_lock lock(mutex_);
  if (!writer_.empty() && writer_ != writer) {
    throw std::logic_error(
        fmt::format("both '{}' and '{}' want to write the buffer '{}'", writer_, writer, name_));
  }
  writer_ = writer;
}

void Buffer::KeepAtLeast(std::size_t history) {
  const std::scoped_lock lock(mutex_);
  history_ = std::max(history_, history);
}

void Buffer::Write(std::shared_ptr<const void> value) {
  const std::scoped_lock lock(mutex_);
  Append({std::move(value), samples_.empty() ? 1 : samples_.back().sequence + 1, clock_.NowS()});
}

void Buffer::Restore(AnySample sample) {
  const std::scoped_lock lock(mutex_);
  if (!samples_.empty() && sample.sequence <= samples_.back().sequence) samples_.clear();
  Append(std::move(sample));
}

// Observers run under the lock, so that they see a value before anything that was made from it.
void Buffer::Append(AnySample sample) {
  if (samples_.size() >= history_) samples_.pop_front();
  samples_.push_back(std::move(sample));
  on_write_(*this, samples_.back());
}

AnySample Buffer::Latest() const {
  const std::scoped_lock lock(mutex_);
  return samples_.empty() ? AnySample{} : samples_.back();
}

std::vector<AnySample> Buffer::Since(std::uint64_t sequence) const {
  const std::scoped_lock lock(mutex_);
  return {std::ranges::upper_bound(samples_, sequence, {}, &AnySample::sequence), samples_.end()};
}

}  // namespace kelpie
