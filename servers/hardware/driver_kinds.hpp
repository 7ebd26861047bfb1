#pragma once

#include <vector>

#include "servers/robot/part.hpp"

namespace kelpie {

// `kinds`, and after them the kinds of real device.
std::vector<PartKind> WithDrivers(std::vector<PartKind> kinds);

}  // namespace kelpie
