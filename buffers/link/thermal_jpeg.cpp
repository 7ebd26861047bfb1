#include "buffers/link/thermal_jpeg.hpp"

#include <algorithm>

#include <turbojpeg.h>

namespace kelpie {
namespace {

using TurboHandle = std::unique_ptr<void, int (*)(tjhandle)>;

constexpr int kJpegQuality = 80;
constexpr int kMaxSidePixels = 4096;
// A bare wall is not stretched to full contrast, which would spend the link on noise.
constexpr int kMinSpanCentikelvin = 2000;

}  // namespace

std::optional<wire::ThermalJpegT> ToThermalJpeg(const ThermalImage& image) {
  if (image.centikelvin.empty() || std::max(image.width, image.height) > kMaxSidePixels) {
    return std::nullopt;
  }
  const auto [coldest, warmest] = std::ranges::minmax(image.centikelvin);
  const int low = std::min<int>(coldest, UINT16_MAX - kMinSpanCentikelvin);
  const int span = std::max(warmest - low, kMinSpanCentikelvin);
  Bytes grey(image.centikelvin.size());
  std::ranges::transform(image.centikelvin, grey.begin(),
                         [&](int value) { return ((value - low) * 255 + span / 2) / span; });

  wire::ThermalJpegT picture{.stamp_s = image.stamp_s,
                             .horizontal_fov_rad = image.horizontal_fov_rad,
                             .low_centikelvin = static_cast<std::uint16_t>(low),
                             .high_centikelvin = static_cast<std::uint16_t>(low + span)};
  unsigned long size = tjBufSize(image.width, image.height, TJSAMP_GRAY);
  picture.jpeg.resize(size);
  unsigned char* jpeg = picture.jpeg.data();
  const TurboHandle encoder(tjInitCompress(), tjDestroy);
  if (tjCompress2(encoder.get(), grey.data(), image.width, 0, image.height, TJPF_GRAY, &jpeg, &size,
                  TJSAMP_GRAY, kJpegQuality, TJFLAG_NOREALLOC) != 0) {
    return std::nullopt;
  }
  picture.jpeg.resize(size);
  return picture;
}

ThermalImage FromThermalJpeg(const wire::ThermalJpegT& picture) {
  ThermalImage image{.stamp_s = picture.stamp_s, .horizontal_fov_rad = picture.horizontal_fov_rad};
  const TurboHandle decoder(tjInitDecompress(), tjDestroy);
  int subsampling = 0;
  int color_space = 0;
  if (tjDecompressHeader3(decoder.get(), picture.jpeg.data(), picture.jpeg.size(), &image.width,
                          &image.height, &subsampling, &color_space) != 0 ||
      std::max(image.width, image.height) > kMaxSidePixels) {
    throw ProtocolError("a thermal picture is no JPEG of a camera's size");
  }
  Bytes grey(static_cast<std::size_t>(image.width) * image.height);
  if (tjDecompress2(decoder.get(), picture.jpeg.data(), picture.jpeg.size(), grey.data(),
                    image.width, 0, image.height, TJPF_GRAY, TJFLAG_LIMITSCANS) != 0) {
    throw ProtocolError("a thermal picture is damaged");
  }
  const int span = picture.high_centikelvin - picture.low_centikelvin;
  image.centikelvin.resize(grey.size());
  std::ranges::transform(grey, image.centikelvin.begin(), [&](int level) {
    return picture.low_centikelvin + (level * span + 127) / 255;
  });
  return image;
}

}  // namespace kelpie
