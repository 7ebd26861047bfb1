#pragma once

#include <cstdint>
#include <vector>

#include "buffers/modules/module_set.hpp"

namespace kelpie {

// Calls the modules in their order on a simulated clock, as fast as the processor allows. Equal
// inputs give equal bytes. A module's writes appear once its `work_s` has passed.
class SteppedRunner {
 public:
  // `clock` must be that of the modules' store.
  SteppedRunner(ModuleSet& modules, SteppedClock& clock);

  // Runs every cycle that is due before `end_s`, and leaves the clock there.
  void RunUntil(double end_s);
  void RunFor(double duration_s) { RunUntil(clock_.NowS() + duration_s); }

  // Finishes the modules, in order.
  void Finish();

 private:
  struct Timer {
    ModuleSet::Entry* entry;
    std::int64_t next_ns;  // When it starts a cycle or, if `working`, ends one.
    std::int64_t started_ns = 0;
    bool working = false;
  };

  void Fire(Timer& timer);

  SteppedClock& clock_;
  std::vector<Timer> timers_;
};

}  // namespace kelpie
