#include "test/support/locations.hpp"

#include <cstdio>
#include <cstdlib>

namespace kelpie::test {

std::filesystem::path ProgramPath() { return KELPIE_PROGRAM; }
std::filesystem::path SourceDir() { return KELPIE_SOURCE_DIR; }

std::optional<std::filesystem::path> PublicData() {
  const char* folder = std::getenv("KELPIE_DATA");
  if (folder != nullptr && *folder != '\0') return folder;
  std::puts("Skipped: KELPIE_DATA is not set");
  return std::nullopt;
}

}  // namespace kelpie::test
