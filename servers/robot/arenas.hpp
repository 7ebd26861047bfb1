#pragma once

#include <string>
#include <string_view>

#include "sensors/sim/arena.hpp"

namespace kelpie {

inline constexpr std::string_view kDefaultArena = "house";
inline constexpr std::string_view kArenaHelp =
    "An arena file, a built-in arena (house, test_course, ramps, rubble, stairs, clutter) or a "
    "generated maze (maze:SEED, small_maze:SEED)";

// Opens what kArenaHelp describes. Throws InputError.
Arena OpenArena(const std::string& name, const Body& body);

}  // namespace kelpie
