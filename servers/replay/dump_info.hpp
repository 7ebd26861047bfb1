#pragma once

#include <string>

#include "buffers/dump/dump.hpp"

namespace kelpie {

// Reads all of the dump, so that its counts are of what is intact.
std::string DumpInfoJson(Dump& dump);

}  // namespace kelpie
