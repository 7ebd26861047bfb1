#pragma once

#include "buffers/pictures/jpeg.hpp"

namespace kelpie {

// A colour as JPEG holds it.
struct Paint {
  std::uint8_t luma = 0;
  std::uint8_t blue = 128;
  std::uint8_t red = 128;

  static constexpr Paint Rgb(int r, int g, int b) {
    const double luma = 0.299 * r + 0.587 * g + 0.114 * b;
    return {static_cast<std::uint8_t>(luma), static_cast<std::uint8_t>(128 + 0.564 * (b - luma)),
            static_cast<std::uint8_t>(128 + 0.713 * (r - luma))};
  }

  constexpr Paint Lit(double light) const {
    return {static_cast<std::uint8_t>(luma * light), blue, red};
  }
};

// What the simulated colour camera draws on.
class Canvas {
 public:
  // The sides must be even.
  Canvas(int width, int height)
      : planes_{width, height, Bytes(static_cast<std::size_t>(width) * height),
                Bytes(width * height / 4), Bytes(width * height / 4)} {}

  YuvPlanes& planes() { return planes_; }

  std::uint8_t LumaAt(int x, int y) const { return planes_.luma[y * planes_.width + x]; }

  void Set(int x, int y, Paint paint) {
    planes_.luma[y * planes_.width + x] = paint.luma;
    planes_.blue[y / 2 * (planes_.width / 2) + x / 2] = paint.blue;
    planes_.red[y / 2 * (planes_.width / 2) + x / 2] = paint.red;
  }

 private:
  YuvPlanes planes_;
};

}  // namespace kelpie
