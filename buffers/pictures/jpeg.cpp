#include "buffers/pictures/jpeg.hpp"

#include <array>
#include <memory>
#include <string>

#include <fmt/core.h>
#include <turbojpeg.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

using Codec = std::unique_ptr<void, int (*)(tjhandle)>;

constexpr std::int64_t kMaxPixels = 200'000'000;

int PixelFormat(Raster::Channels channels) {
  return channels == Raster::Channels::grey ? TJPF_GRAY : TJPF_RGB;
}

template <class Compress>
Bytes Encode(Compress compress) {
  const Codec encoder(tjInitCompress(), tjDestroy);
  unsigned char* jpeg = nullptr;
  unsigned long size = 0;
  const int status = compress(encoder.get(), &jpeg, &size);
  const std::unique_ptr<unsigned char, void (*)(unsigned char*)> owner(jpeg, tjFree);
  if (status != 0) throw std::runtime_error(tjGetErrorStr2(encoder.get()));
  return {jpeg, jpeg + size};
}

}  // namespace

Bytes EncodeJpeg(const Raster& raster, int quality) {
  const int subsampling = raster.channels == Raster::Channels::grey ? TJSAMP_GRAY : TJSAMP_420;
  return Encode([&](tjhandle encoder, unsigned char** jpeg, unsigned long* size) {
    return tjCompress2(encoder, raster.bytes.data(), raster.width, 0, raster.height,
                       PixelFormat(raster.channels), jpeg, size, subsampling, quality, 0);
  });
}

Bytes EncodeJpeg(const YuvPlanes& planes, int quality) {
  std::array starts{planes.luma.data(), planes.blue.data(), planes.red.data()};
  return Encode([&](tjhandle encoder, unsigned char** jpeg, unsigned long* size) {
    return tjCompressFromYUVPlanes(encoder, starts.data(), planes.width, nullptr, planes.height,
                                   TJSAMP_420, jpeg, size, quality, 0);
  });
}

Raster DecodeJpeg(std::span<const std::uint8_t> jpeg, Raster::Channels channels, int max_width) {
  const Codec decoder(tjInitDecompress(), tjDestroy);
  const auto damaged = [&] {
    return InputError(fmt::format("is a damaged JPEG ({})", tjGetErrorStr2(decoder.get())));
  };
  // Many webcams leave stray bytes between the markers, which costs no pixel.
  const auto succeeded = [&](int status) {
    return status == 0 ||
           (tjGetErrorCode(decoder.get()) == TJERR_WARNING &&
            std::string(tjGetErrorStr2(decoder.get())).find("extraneous") != std::string::npos);
  };
  Raster raster{.channels = channels};
  int subsampling = 0;
  int color_space = 0;
  if (!succeeded(tjDecompressHeader3(decoder.get(), jpeg.data(), jpeg.size(), &raster.width,
                                     &raster.height, &subsampling, &color_space))) {
    throw damaged();
  }
  if (raster.width < 1 || std::int64_t{raster.width} * raster.height > kMaxPixels) {
    throw InputError(fmt::format("is {} x {} pixels; it must have from 1 to {}", raster.width,
                                 raster.height, kMaxPixels));
  }
  for (int halvings = 0; halvings < 3 && raster.width > max_width; ++halvings) {
    raster.width = (raster.width + 1) / 2;
    raster.height = (raster.height + 1) / 2;
  }
  raster.bytes.resize(static_cast<std::size_t>(channels) * raster.width * raster.height);
  if (!succeeded(tjDecompress2(decoder.get(), jpeg.data(), jpeg.size(), raster.bytes.data(),
                               raster.width, 0, raster.height, PixelFormat(channels),
                               TJFLAG_LIMITSCANS))) {
    throw damaged();
  }
  return raster;
}

}  // namespace kelpie
