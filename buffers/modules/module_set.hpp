#pragma once

#include <deque>
#include <memory>
#include <string>
#include <utility>

#include "buffers/modules/cycle_meter.hpp"
#include "buffers/modules/module.hpp"

namespace kelpie {

struct Schedule {
  std::string name;
  double period_s = 0.1;
  // How long a cycle takes on a robot's computer. The stepped runner holds its writes back so long.
  double work_s = 0;
  // Whether the threaded runner asks for real-time priority. For short cycles that never block.
  bool real_time = false;
};

// The modules of one process, in the order in which the stepped runner calls them: add a module
// after those that feed it. Complete the set before giving it to a runner.
class ModuleSet {
 public:
  struct Entry {
    Entry(BufferStore& store, Schedule when);

    // Runs one cycle, or the finish, and notes what the module states or throws.
    void Cycle(double now_s);
    void Finish(double now_s);

    Schedule schedule;
    Ports ports;
    CycleMeter meter;
    std::unique_ptr<Module> module;
  };

  explicit ModuleSet(BufferStore& store) : store_(store) {}

  // Constructs `Kind(ports, arguments...)`.
  template <class Kind, class... Arguments>
  Kind& Add(Schedule schedule, Arguments&&... arguments) {
    Entry& entry = entries_.emplace_back(store_, std::move(schedule));
    entry.module = std::make_unique<Kind>(entry.ports, std::forward<Arguments>(arguments)...);
    return static_cast<Kind&>(*entry.module);
  }

  BufferStore& store() const { return store_; }
  std::deque<Entry>& entries() { return entries_; }

 private:
  BufferStore& store_;
  std::deque<Entry> entries_;
};

}  // namespace kelpie
