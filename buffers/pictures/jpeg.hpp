#pragma once

#include <cstdint>
#include <span>

#include "schemas/messages/message_type.hpp"

namespace kelpie {

// Pixels row by row from the top, of one byte (grey) or three (red, green, blue).
struct Raster {
  enum class Channels { grey = 1, rgb = 3 };

  int width = 0;
  int height = 0;
  Channels channels = Channels::grey;
  Bytes bytes;
};

// JPEG's own layout, which spares the encoder half its work: brightness for every pixel, and
// colour for every square of four. The sides are even.
struct YuvPlanes {
  int width = 0;
  int height = 0;
  Bytes luma;
  Bytes blue;
  Bytes red;
};

// `quality` runs from 1 to 100.
Bytes EncodeJpeg(const Raster& raster, int quality);
Bytes EncodeJpeg(const YuvPlanes& planes, int quality);

// Halves the picture, up to three times, until it is no wider than `max_width`. Throws InputError
// with the cause where the bytes are no whole JPEG.
Raster DecodeJpeg(std::span<const std::uint8_t> jpeg, Raster::Channels channels,
                  int max_width = 1 << 16);

}  // namespace kelpie
