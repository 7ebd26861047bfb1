#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "servers/cli/command_outline.hpp"

namespace CLI {
class App;
}

namespace kelpie {

// A command of the program. This thin face keeps CLI11, which is slow to compile, in one file.
class Command {
 public:
  Command(CLI::App& app, CommandOutline& outline) : app_(&app), outline_(&outline) {}

  Command Subcommand(const std::string& name, const std::string& summary,
                     const std::string& example);

  // A name in capitals is a positional argument, and one that begins with "--" an option. `value`
  // holds the default and must outlive the parsing. See command_line.cpp for the types.
  template <class Value>
  void Required(const std::string& name, Value& value, const std::string& help);
  template <class Value>
  void Optional(const std::string& name, Value& value, const std::string& help);
  void Flag(const std::string& name, bool& value, const std::string& help);

  // What the shell's completion offers for the argument that was declared last.
  void Suggest(Suggestions suggestions);

  // What the command does. It reports bad input by InputError, and failure by any other exception.
  void OnRun(std::function<void()> run);

 private:
  CLI::App* app_;
  CommandOutline* outline_;
};

// Parses the arguments, runs the chosen command and returns the exit status: 0 for success, 2 for
// bad input or usage, and 1 for any other failure. `program` gives its name, summary and example.
// `--manual` prints the manual page, and `--complete WORD...` answers a shell's completion.
int RunCommandLine(int argc, const char* const* argv, CommandOutline program,
                   const std::function<void(Command)>& declare);

}  // namespace kelpie
