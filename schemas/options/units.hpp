#pragma once

#include <string>
#include <string_view>

namespace kelpie {

// The unit with which an option's key ends: "m/s" for speed_mps, and "°/m" for error_deg_per_m.
// Empty for a pure number.
std::string UnitOfKey(std::string_view key);

}  // namespace kelpie
