#pragma once

#include <thread>
#include <vector>

#include "buffers/modules/module_set.hpp"

namespace kelpie {

// Gives each module a thread of its own, in real time, so that no module waits for another. The
// modules run from construction to destruction, and each then finishes on its own thread.
class ThreadedRunner {
 public:
  explicit ThreadedRunner(ModuleSet& modules);
  ~ThreadedRunner();
  ThreadedRunner(const ThreadedRunner&) = delete;
  ThreadedRunner& operator=(const ThreadedRunner&) = delete;

 private:
  std::vector<std::jthread> threads_;
};

}  // namespace kelpie
