#include "sensors/logs/log_reader.hpp"

#include <array>

#include "sensors/logs/carmen_log.hpp"

namespace kelpie {

std::unique_ptr<LogReader> OpenLog(const std::filesystem::path& path) {
  // Each returns null where the path is not of its format. CARMEN has no signature, so it is last.
  constexpr std::array kOpeners{
      OpenCarmenLog,
  };
  for (const auto open : kOpeners) {
    if (std::unique_ptr<LogReader> reader = open(path)) return reader;
  }
  return nullptr;
}

}  // namespace kelpie
