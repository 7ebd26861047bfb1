#pragma once

#include <future>
#include <thread>
#include <utility>

#include "buffers/modules/signal_stack.hpp"

// The robot's threads start here, so that the base is halted whichever overflows its stack.

namespace kelpie {

// `run` takes a std::stop_token.
template <class Run>
std::jthread StartThread(Run run) {
  return std::jthread([run = std::move(run)](const std::stop_token& stop) mutable {
    const SignalStack signal_stack;
    run(stop);
  });
}

// The future's destructor waits for the job.
template <class Job>
auto StartAsync(Job job) {
  return std::async(std::launch::async, [job = std::move(job)]() mutable {
    const SignalStack signal_stack;
    return job();
  });
}

}  // namespace kelpie
