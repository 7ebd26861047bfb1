#pragma once

#include "buffers/dump/dump.hpp"
#include "buffers/store/buffer_store.hpp"

namespace kelpie {

// Holds the buffers of a recorded robot as they stood at one moment, which can be moved at will.
// It has no devices and no modules, so nothing that is written here can move a robot.
class Player {
 public:
  // Stands at the dump's start.
  explicit Player(Dump& dump);

  // Its clock shows the moment, so that values are as old as they were then.
  BufferStore& store() { return store_; }
  double position_s() const { return position_s_; }

  // Both give the same state, and stay within the dump. Playing makes every write on the way, and
  // seeking only the last of each buffer.
  void PlayTo(double time_s);
  void Seek(double time_s);

  // To the next or the previous decision.
  void StepForward();
  void StepBack();

 private:
  void SetPosition(double time_s);

  Dump& dump_;
  SteppedClock clock_;
  BufferStore store_{clock_};
  Dump::Names names_;
  double position_s_ = 0;
  std::optional<Dump::Stream> writes_;
  std::optional<RecordedWrite> next_;
};

}  // namespace kelpie
