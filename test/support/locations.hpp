#pragma once

#include <filesystem>
#include <optional>

namespace kelpie::test {

std::filesystem::path ProgramPath();
std::filesystem::path SourceDir();

// The folder of public data that KELPIE_DATA names. Where that is unset it says so, which makes
// ctest report the test as skipped, and the test should return.
std::optional<std::filesystem::path> PublicData();

}  // namespace kelpie::test
