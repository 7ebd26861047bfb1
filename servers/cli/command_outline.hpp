#pragma once

#include <functional>
#include <list>
#include <string>
#include <vector>

namespace kelpie {

using Suggestions = std::function<std::vector<std::string>()>;

struct ArgumentOutline {
  std::string name;
  std::string help;
  std::string value_name;  // Such as PATH; empty for a flag.
  std::string default_text;
  bool required = false;
  Suggestions suggest;  // Without any, the shell offers files.

  bool IsOption() const { return name.starts_with("--"); }
};

// A command as it was declared. The manual page and the shell's completion are made from this, so
// they cannot differ from the program.
struct CommandOutline {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<ArgumentOutline> arguments;
  std::list<CommandOutline> commands;  // A list, so that each may be pointed to while it grows.
};

}  // namespace kelpie
