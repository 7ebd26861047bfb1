#pragma once

#include <span>
#include <string>
#include <vector>

#include "servers/cli/command_outline.hpp"

namespace kelpie {

// What the last of `words`, which follow the program's name, could become. Empty where that is a
// file's name, or anything at all.
std::vector<std::string> Complete(const CommandOutline& program,
                                  std::span<const std::string> words);

}  // namespace kelpie
