#pragma once

#include <cstdint>
#include <mutex>
#include <string>

#include "buffers/store/internal/inheriting_mutex.hpp"

namespace kelpie {

namespace msg {
struct ModuleHealthT;
}

// Counts one module's cycles on its own thread, for a report that another thread takes.
class CycleMeter {
 public:
  struct Cycle {
    double start_s = 0;
    double lateness_s = 0;
    double duration_s = 0;
    double cpu_s = 0;
    std::uint64_t dropped_inputs = 0;  // So far.
    bool real_time = false;
  };

  CycleMeter(std::string name, double period_s, double now_s);

  void Note(const Cycle& cycle);

  // A fault is what a module states, and a failure what it throws. Both return whether this is
  // news, rather than the previous one again.
  bool NoteFault(const std::string& what);
  bool NoteFailure(const std::string& what);

  // Covers the time since the last report.
  msg::ModuleHealthT Report(double now_s);

 private:
  struct Window {
    double start_s = 0;
    int cycles = 0;
    double busy_s = 0;
    double cpu_s = 0;
    double worst_duration_s = 0;
    double worst_lateness_s = 0;
    bool has_fault = false;
  };

  const std::string name_;
  const double period_s_;

  InheritingMutex mutex_;
  Window window_;
  double last_end_s_;
  std::uint64_t overruns_ = 0;
  std::uint64_t dropped_inputs_ = 0;
  std::uint64_t failures_ = 0;
  std::string last_fault_;
  bool real_time_ = false;
};

}  // namespace kelpie
