#pragma once

#include "schemas/support/embedded_file.hpp"

namespace kelpie {

// The robots and arenas of etc/, named as in "arenas/flat.yaml". They are part of the program, so
// that it works wherever it is copied.
std::span<const EmbeddedFile> BuiltInFiles();

}  // namespace kelpie
