#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "test/support/process.hpp"

namespace kelpie::test {

// Waits for a line of output that begins with `prefix`, and returns the rest of it.
inline std::string AwaitLine(const Process& process, const std::string& prefix) {
  std::string rest;
  const bool found = Eventually([&] {
    const std::string out = "\n" + process.Out();
    const std::size_t start = out.find("\n" + prefix);
    const std::size_t end = start == std::string::npos ? start : out.find('\n', start + 1);
    if (end == std::string::npos) return false;
    rest = out.substr(start + 1, end - start - 1).substr(prefix.size());
    return true;
  });
  if (!found) throw std::runtime_error("no line '" + prefix + "'; it said: " + process.Err());
  return rest;
}

// `kelpie robot`, simulated, on a free port of loopback.
class RunningRobot {
 public:
  explicit RunningRobot(std::vector<std::string> arguments = {})
      : process_(Words(std::move(arguments))), endpoint_(AwaitLine(process_, "Listening on ")) {}

  Process& process() { return process_; }
  const std::string& endpoint() const { return endpoint_; }

  // Runs a command such as `send` or `buffers` against this robot.
  Outcome Run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), {"--connect", endpoint_});
    return RunKelpie(std::move(arguments));
  }

 private:
  static std::vector<std::string> Words(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"robot", "--listen", "tcp://127.0.0.1:*"});
    return Kelpie(std::move(arguments));
  }

  Process process_;
  std::string endpoint_;
};

}  // namespace kelpie::test
