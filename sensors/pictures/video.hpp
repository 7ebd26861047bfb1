#pragma once

#include <filesystem>
#include <functional>

#include "buffers/pictures/jpeg.hpp"

namespace kelpie {

// Calls `take` with each frame of a video, in grey. The program ffmpeg does the decoding, because
// linking its libraries would slow every start of Kelpie. Throws InputError.
void ReadVideo(const std::filesystem::path& path, const std::function<void(const Raster&)>& take);

}  // namespace kelpie
