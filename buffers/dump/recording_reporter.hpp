#pragma once

#include "buffers/dump/recorder.hpp"
#include "buffers/modules/module.hpp"

namespace kelpie {

// Publishes how the recording fares, which the recorder cannot do while it waits for the disk.
class RecordingReporter : public Module {
 public:
  RecordingReporter(Ports& ports, std::shared_ptr<const Recorder> recorder)
      : recorder_(std::move(recorder)), status_(ports.Write(topics::kRecording)) {}

  void Cycle(double /*now_s*/) override {
    const RecordingStatus status = recorder_->status();
    status_.Write(status);
    // This shows it to the operator among the faults of the other modules.
    set_fault(status.fault.empty() ? "" : "cannot record: " + status.fault);
  }

 private:
  std::shared_ptr<const Recorder> recorder_;
  Writer<RecordingStatus> status_;
};

}  // namespace kelpie
