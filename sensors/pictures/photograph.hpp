#pragma once

#include <filesystem>

#include "buffers/pictures/jpeg.hpp"

namespace kelpie {

enum class FileContent { photograph, video, text, unknown };

// By the file's first bytes, whatever its name. Throws InputError where it cannot be read.
FileContent ContentOf(const std::filesystem::path& path);

// Reads a JPEG, PNG or PGM as grey. What is transparent counts as white paper. Throws InputError.
Raster ReadPhotograph(const std::filesystem::path& path);

}  // namespace kelpie
