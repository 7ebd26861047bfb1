#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace kelpie {

// A command of the program. This thin face keeps CLI11, which is slow to compile, in one file.
class Command {
 public:
  explicit Command(CLI::App& app) : app_(&app) {}

  // For a program other than `kelpie`.
  void Rename(const std::string& name, const std::string& summary);

  Command Subcommand(const std::string& name, const std::string& summary,
                     const std::string& example);

  // A name in capitals is a positional argument, and one that begins with "--" an option. `value`
  // holds the default and must outlive the parsing. See command_line.cpp for the types.
  template <class Value>
  void Required(const std::string& name, Value& value, const std::string& help);
  template <class Value>
  void Optional(const std::string& name, Value& value, const std::string& help);
  void Flag(const std::string& name, bool& value, const std::string& help);

  // What the command does. It reports bad input by InputError, and failure by any other exception.
  void OnRun(std::function<void()> run);

 private:
  CLI::App* app_;
};

// Parses the arguments, runs the chosen command and returns the exit status: 0 for success, 2 for
// bad input or usage, and 1 for any other failure.
int RunCommandLine(int argc, const char* const* argv, const std::function<void(Command)>& declare);

}  // namespace kelpie
