#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace kelpie {

// The whole file. Throws InputError where it cannot be read or is larger than `max_bytes`.
std::string ReadFile(const std::filesystem::path& path, std::size_t max_bytes);

// The file as UTF-8 with LF line ends, whether it was saved so or with a byte-order mark, as UTF-16
// or with CRLF or CR.
std::string ReadTextFile(const std::filesystem::path& path, std::size_t max_bytes);

}  // namespace kelpie
