#pragma once

#include <string_view>

namespace kelpie {

// The one reason for a search's end that calls it complete.
inline constexpr std::string_view kAllSearched = "everything within reach has been searched";

}  // namespace kelpie
