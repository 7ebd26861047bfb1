#pragma once

#include <mutex>
#include <optional>
#include <thread>

#include "buffers/dump/dump_writer.hpp"
#include "buffers/store/buffer_store.hpp"
#include "schemas/messages/dumps.hpp"

namespace kelpie {

// Records buffer writes into a dump.
//
// Where the disk is full or stalls, writes are dropped and counted. The newest value of each buffer
// is always kept, so that the dump has the whole state again as soon as the disk recovers.
class Recorder {
 public:
  enum class Mode {
    real_time,  // A thread of its own does the work, and no writer ever waits for the disk.
    stepped,    // The one thread that writes buffers does it, so equal runs give equal bytes.
  };

  // How long a stall of the disk may last and cost nothing.
  static constexpr double kBacklogS = 10;

  Recorder(std::unique_ptr<OutputFile> file, const DumpPreamble& preamble, const Clock& clock,
           Mode mode);
  ~Recorder() { Close(); }
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  // Records what the store holds, and every write from now until Close(). Call it before the
  // modules run.
  void Record(BufferStore& store);

  // Turns a stepped recorder into one of real time, before a second thread writes buffers.
  void GoOnInRealTime();

  // Safe from any thread, and never waits for the disk.
  RecordingStatus status() const;

  // Writes what is left and the index. A failure shows in status().
  void Close();

 private:
  using Writes = std::vector<BufferWrite>;

  void Take(const Buffer& buffer, const AnySample& sample);
  void Run(const std::stop_token& stop);
  void Flush();
  void WriteChunk(std::span<const BufferWrite> writes);
  bool Attempt(const std::function<void()>& work);

  // Replaces the buffer's write in `newest`, which is then lost. Needs the mutex.
  void KeepOnlyNewest(Writes& newest, const BufferWrite& write, const std::string& cause);

  const Clock& clock_;
  Mode mode_;

  // For whichever thread does the work.
  std::optional<DumpWriter> writer_;
  Writes owed_;  // The newest values of chunks that failed.
  std::uint64_t noted_losses_ = 0;
  std::string failure_;

  mutable InheritingMutex mutex_;
  Writes queue_;
  Writes overflow_;  // The newest values that came once the queue was full.
  RecordingStatus status_;
  std::string loss_cause_;
  std::optional<double> flushing_since_s_;

  std::jthread thread_;
  std::vector<BufferStore::Observation> observations_;
};

}  // namespace kelpie
