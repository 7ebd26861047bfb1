#pragma once

#include <chrono>
#include <future>
#include <optional>
#include <utility>

#include "buffers/modules/threads.hpp"
#include "mapping/mapper.hpp"

namespace kelpie {

// Runs one job at a time on another thread. In real time its result comes whenever it is ready,
// and is never waited for. In stepped time it comes exactly `duration_s` after the start.
template <class Result>
class BackgroundJob {
 public:
  BackgroundJob(Pace pace, double duration_s) : pace_(pace), duration_s_(duration_s) {}

  bool idle() const { return !result_.valid(); }

  // It must be idle. What `job` uses is not to be touched until the result has been taken.
  template <class Job>
  void Start(double now_s, Job job) {
    due_s_ = now_s + duration_s_;
    result_ = StartAsync(std::move(job));
  }

  // This and Wait() throw what the job threw.
  std::optional<Result> Poll(double now_s) {
    if (idle()) return std::nullopt;
    const bool ready = pace_ == Pace::stepped
                           ? now_s >= due_s_
                           : result_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    return ready ? Wait() : std::nullopt;
  }

  std::optional<Result> Wait() {
    if (idle()) return std::nullopt;
    return result_.get();
  }

 private:
  Pace pace_;
  double duration_s_;
  double due_s_ = 0;
  std::future<Result> result_;  // Its destructor waits for the job.
};

}  // namespace kelpie
