#include "mapping/exports/geotiff.hpp"

#include <memory>
#include <sstream>
#include <stdexcept>

#include <tiffio.h>
#include <tiffio.hxx>

namespace kelpie {
namespace {

constexpr ttag_t kPixelScaleTag = 33550;
constexpr ttag_t kTiePointTag = 33922;
constexpr ttag_t kGeoKeysTag = 34735;

template <class Number, std::size_t kCount>
void SetListTag(TIFF* tiff, ttag_t tag, TIFFDataType type, const std::array<Number, kCount>& list) {
  static std::string name = "GeoTIFF";
  const TIFFFieldInfo field{tag, TIFF_VARIABLE, TIFF_VARIABLE, type, FIELD_CUSTOM, 1,
                            1,   name.data()};
  TIFFMergeFieldInfo(tiff, &field, 1);
  TIFFSetField(tiff, tag, static_cast<int>(kCount), list.data());
}

// libgeotiff would bring PROJ and its database into the program for the sake of three tags.
void SetGeoTags(TIFF* tiff, const MapPicture& picture) {
  const double pixel_m = 1 / picture.pixels_per_m;
  SetListTag(tiff, kPixelScaleTag, TIFF_DOUBLE, std::array{pixel_m, pixel_m, 0.0});
  SetListTag(tiff, kTiePointTag, TIFF_DOUBLE,
             std::array{0.0, 0.0, 0.0, -picture.top_left.y, picture.top_left.x, 0.0});
  SetListTag(tiff, kGeoKeysTag, TIFF_SHORT,
             std::to_array<std::uint16_t>({
                 1, 1, 0, 3,         // Version 1.1.0, with three keys.
                 1024, 0, 1, 32767,  // The model is our own: a building, not the Earth.
                 1025, 0, 1, 1,      // A pixel is an area.
                 3076, 0, 1, 9001,   // Lengths are metres.
             }));
}

}  // namespace

std::string EncodeGeoTiff(const MapPicture& picture) {
  std::ostringstream bytes;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFStreamOpen("map.tif", &bytes), TIFFClose);
  if (!tiff) throw std::runtime_error("libtiff cannot begin a picture");
  TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, picture.width);
  TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, picture.height);
  TIFFSetField(tiff.get(), TIFFTAG_SAMPLESPERPIXEL, 3);
  TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 8);
  TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
  TIFFSetField(tiff.get(), TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  TIFFSetField(tiff.get(), TIFFTAG_ZIPQUALITY, 1);
  constexpr int kStripRows = 64;
  TIFFSetField(tiff.get(), TIFFTAG_ROWSPERSTRIP, kStripRows);
  SetGeoTags(tiff.get(), picture);

  std::vector<Rgb> strip;
  for (int row = 0; row < picture.height; row += kStripRows) {
    strip.resize(std::min(kStripRows, picture.height - row) * picture.width);
    auto pixel = picture.pixels.begin() + row * picture.width;
    for (Rgb& colour : strip) colour = picture.palette[*pixel++];
    if (TIFFWriteEncodedStrip(tiff.get(), row / kStripRows, strip.data(),
                              strip.size() * sizeof(Rgb)) < 0) {
      throw std::runtime_error("libtiff cannot encode the picture");
    }
  }
  tiff.reset();
  return std::move(bytes).str();
}

}  // namespace kelpie
