#include "buffers/dump/recorder.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>

#include <pthread.h>

#include "buffers/modules/threads.hpp"

namespace kelpie {
namespace {

// A power cut costs this and the time of one flush, which leaves a slow memory card 0.6 s.
constexpr std::chrono::milliseconds kFlushPeriod{400};
constexpr double kChunkS = 0.5;
constexpr double kStalledAfterS = 1;
constexpr std::size_t kMaxQueued = 100'000;
constexpr const char* kStalled = "the disk has stalled";

}  // namespace

Recorder::Recorder(std::unique_ptr<OutputFile> file, const DumpPreamble& preamble,
                   const Clock& clock, Mode mode)
    : clock_(clock), mode_(mode), writer_(std::in_place, std::move(file), preamble) {
  if (mode == Mode::real_time) thread_ = StartThread(std::bind_front(&Recorder::Run, this));
}

void Recorder::Record(BufferStore& store) {
  observations_.push_back(store.Observe(std::bind_front(&Recorder::Take, this)));
  for (const Buffer* buffer : store.All()) {
    const AnySample sample = buffer->Latest();
    const std::scoped_lock lock(mutex_);
    // Another thread may just have written it.
    if (sample && std::ranges::count(queue_, buffer, &BufferWrite::buffer) == 0) {
      queue_.push_back({buffer, sample});
    }
  }
}

void Recorder::GoOnInRealTime() {
  mode_ = Mode::real_time;
  Flush();
  thread_ = StartThread(std::bind_front(&Recorder::Run, this));
}

RecordingStatus Recorder::status() const {
  const std::scoped_lock lock(mutex_);
  RecordingStatus status = status_;
  if (flushing_since_s_ && clock_.NowS() - *flushing_since_s_ > kStalledAfterS) {
    status.fault = kStalled;
  }
  return status;
}

void Recorder::Take(const Buffer& buffer, const AnySample& sample) {
  if (!sample) return;
  if (mode_ == Mode::stepped && !queue_.empty() &&
      (sample.stamp_s - queue_.front().sample.stamp_s >= kChunkS || queue_.size() >= kMaxQueued)) {
    Flush();
  }
  const std::scoped_lock lock(mutex_);
  if (!overflow_.empty() || queue_.size() >= kMaxQueued ||
      (!queue_.empty() && sample.stamp_s - queue_.front().sample.stamp_s > kBacklogS)) {
    KeepOnlyNewest(overflow_, {&buffer, sample}, kStalled);
  } else {
    queue_.push_back({&buffer, sample});
  }
}

void Recorder::KeepOnlyNewest(Writes& newest, const BufferWrite& write, const std::string& cause) {
  if (std::erase_if(newest, [&](const BufferWrite& old) { return old.buffer == write.buffer; })) {
    ++status_.lost_writes;
    loss_cause_ = cause;
  }
  newest.push_back(write);
}

void Recorder::Run(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "recorder");
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any alarm;
  auto due = std::chrono::steady_clock::now() + kFlushPeriod;
  while (!alarm.wait_until(lock, stop, due, [&] { return stop.stop_requested(); })) {
    due = std::chrono::steady_clock::now() + kFlushPeriod;
    Flush();
  }
}

void Recorder::Flush() {
  Writes writes;
  {
    const std::scoped_lock lock(mutex_);
    writes = std::exchange(queue_, {});
    std::ranges::move(std::exchange(overflow_, {}), std::back_inserter(writes));
    flushing_since_s_ = clock_.NowS();
  }
  failure_.clear();
  auto first = writes.begin();
  do {
    const auto last = std::find_if(first, writes.end(), [&](const BufferWrite& write) {
      return write.sample.stamp_s - first->sample.stamp_s >= kChunkS;
    });
    WriteChunk({first, last});
    first = last;
  } while (first != writes.end());

  std::unique_lock lock(mutex_);
  const std::uint64_t lost = status_.lost_writes;
  const std::string cause = loss_cause_;
  lock.unlock();
  if (lost > noted_losses_ && failure_.empty() &&
      Attempt([&] { writer_->NoteLoss(lost - noted_losses_, cause); })) {
    noted_losses_ = lost;
  }
  if (mode_ == Mode::real_time) Attempt([&] { writer_->Sync(); });

  lock.lock();
  flushing_since_s_.reset();
  status_.bytes = writer_->size();
  status_.fault = failure_;
}

void Recorder::WriteChunk(std::span<const BufferWrite> writes) {
  Writes chunk = std::exchange(owed_, {});
  chunk.insert(chunk.end(), writes.begin(), writes.end());
  const bool written = Attempt([&] { writer_->Write(chunk); });

  const std::scoped_lock lock(mutex_);
  if (written) {
    status_.writes += chunk.size();
  } else {
    for (const BufferWrite& write : chunk) KeepOnlyNewest(owed_, write, failure_);
  }
}

bool Recorder::Attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    failure_ = error.what();
    return false;
  }
}

void Recorder::Close() {
  if (!writer_) return;
  observations_.clear();
  thread_ = {};
  Flush();
  Attempt([&] { writer_->Close(); });

  const std::scoped_lock lock(mutex_);
  status_.lost_writes += owed_.size();
  status_.bytes = writer_->size();
  status_.fault = failure_;
  writer_.reset();
}

}  // namespace kelpie
