#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace kelpie {

// A RoboCup-like maze of thin panels, with loops, a few halls, victims and hot objects. Gives the
// files of an arena by name: "arena.yaml", "plan.yaml" and "plan.pgm". One seed gives one maze.
std::map<std::string, std::string> GenerateMaze(std::uint64_t seed);

// The same with 3 or 4 bays by 3, for a search of a few minutes.
std::map<std::string, std::string> GenerateSmallMaze(std::uint64_t seed);

}  // namespace kelpie
