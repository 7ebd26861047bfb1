#pragma once

#include <string_view>

namespace kelpie {

// One whole line on standard error, from any thread. Standard output is kept for results.
void LogInfo(std::string_view text);
void LogWarning(std::string_view text);
void LogError(std::string_view text);

}  // namespace kelpie
