#pragma once

#include <string>
#include <string_view>

#include "buffers/pictures/jpeg.hpp"

namespace kelpie {

// Decodes a PNG or a PGM to the very levels that it stores, as a floor plan needs. Throws
// InputError, naming `source`.
Raster DecodeGreyPicture(std::string_view bytes, const std::string& source);

}  // namespace kelpie
