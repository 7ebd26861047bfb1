#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace kelpie {

// A program that we have started. It is killed with this object.
class ChildProcess {
 public:
  // The first word is the program's path. Throws std::system_error.
  explicit ChildProcess(std::vector<std::string> words);
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  // How it ended, as in "with status 1". Nothing while it runs.
  std::optional<std::string> Ending();

 private:
  pid_t id_ = 0;
  std::optional<std::string> ending_;
};

}  // namespace kelpie
