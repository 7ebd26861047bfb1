#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "test/support/scratch_dir.hpp"

namespace kelpie::test {

struct Outcome {
  int status = 0;  // The exit status, or 128 plus the signal that ended it.
  std::string out;
  std::string err;
  double cpu_s = 0;
  double peak_memory_mb = 0;
};

// A child process, run in an empty folder of its own. It is killed if it outlives this object or
// the test program.
class Process {
 public:
  // The first word is the program, by path or on PATH.
  explicit Process(std::vector<std::string> words);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void Signal(int signal) const;

  // What it has written so far.
  std::string Out() const { return Contents(scratch_ / ".stdout"); }
  std::string Err() const { return Contents(scratch_ / ".stderr"); }

  // Throws where it has not ended in time.
  Outcome Wait(double timeout_s = 300);

 private:
  ScratchDir scratch_;
  pid_t id_ = 0;
};

// The words that run our program with these arguments.
std::vector<std::string> Kelpie(std::vector<std::string> arguments);

inline Outcome RunKelpie(std::vector<std::string> arguments) {
  return Process(Kelpie(std::move(arguments))).Wait();
}

// Polls in real time. The time-out only bounds a failing test, so it is generous.
bool Eventually(const std::function<bool()>& condition, double timeout_s = 30);

}  // namespace kelpie::test
