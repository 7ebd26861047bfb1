#pragma once

#include "servers/cli/command_line.hpp"

namespace kelpie {

// The whole of `kelpie`; returns the exit status. A program of your own registers its parts first,
// and may add commands.
int RunProgram(int argc, const char* const* argv,
               const std::function<void(Command)>& add_commands = {});

}  // namespace kelpie
