#pragma once

#include <string>

#include "mapping/exports/league_picture.hpp"

namespace kelpie {

// An 8-bit RGB TIFF file, whose geo tags place it in metres with east = -y and north = +x.
std::string EncodeGeoTiff(const MapPicture& picture);

}  // namespace kelpie
