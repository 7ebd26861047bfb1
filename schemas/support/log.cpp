#include "schemas/support/log.hpp"

#include <cstdio>
#include <string>

namespace kelpie {
namespace {

// A single write keeps lines whole. Its failure is ignored: a closed terminal must not stop a
// robot.
void WriteLine(std::string_view prefix, std::string_view text) {
  const std::string line = std::string(prefix).append(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace

void LogInfo(std::string_view text) { WriteLine("", text); }
void LogWarning(std::string_view text) { WriteLine("kelpie: warning: ", text); }
void LogError(std::string_view text) { WriteLine("kelpie: error: ", text); }

}  // namespace kelpie
