#pragma once

#include <string>
#include <string_view>

#include "servers/cli/command_outline.hpp"

namespace kelpie {

// In roff, for section 1.
std::string ManualPage(const CommandOutline& program, std::string_view version);

}  // namespace kelpie
