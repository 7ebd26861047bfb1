#include "sensors/pictures/grey_picture.hpp"

#include <cctype>
#include <charconv>

#include <fmt/core.h>
#include <png.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr std::int64_t kMaxPlanPixels = 50'000'000;  // 350 m square at 5 cm.

Raster BlankPicture(std::int64_t width, std::int64_t height, const std::string& source) {
  if (width < 1 || height < 1 || width * height > kMaxPlanPixels) {
    throw InputError(source, fmt::format("is {} x {} pixels; it must have from 1 to {}", width,
                                         height, kMaxPlanPixels));
  }
  return {.width = static_cast<int>(width),
          .height = static_cast<int>(height),
          .bytes = Bytes(width * height)};
}

Raster DecodePng(std::string_view bytes, const std::string& source) {
  struct PngImage : png_image {
    ~PngImage() { png_image_free(this); }
  } image{};
  image.version = PNG_IMAGE_VERSION;
  const auto damaged = [&] {
    return InputError(source, fmt::format("is a damaged PNG ({})", +image.message));
  };
  if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0) throw damaged();
  Raster picture = BlankPicture(image.width, image.height, source);

  // Greys are levels, not light: libpng's own conversion would bend them by gamma and alpha.
  image.format = PNG_FORMAT_RGBA;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  std::vector<std::uint8_t> rgba(4 * picture.bytes.size());
  if (png_image_finish_read(&image, nullptr, rgba.data(), 0, nullptr) == 0) throw damaged();
  for (std::size_t i = 0; i < picture.bytes.size(); ++i) {
    picture.bytes[i] =
        (299 * rgba[4 * i] + 587 * rgba[4 * i + 1] + 114 * rgba[4 * i + 2] + 500) / 1000;
  }
  return picture;
}

// Takes the next decimal number off the front, past white space and comments.
int TakeNumber(std::string_view& text, const std::string& source) {
  while (!text.empty() &&
         (text[0] == '#' || std::isspace(static_cast<unsigned char>(text[0])) != 0)) {
    text.remove_prefix(text[0] == '#' ? std::min(text.find('\n'), text.size()) : 1);
  }
  int number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || number < 0) throw InputError(source, "is a damaged or cut-off PGM");
  text.remove_prefix(end - text.begin());
  return number;
}

Raster DecodePgm(std::string_view bytes, const std::string& source) {
  const bool is_text = bytes.starts_with("P2");
  bytes.remove_prefix(2);
  const int width = TakeNumber(bytes, source);
  const int height = TakeNumber(bytes, source);
  const int white = TakeNumber(bytes, source);
  if (white < 1 || white > 255) throw InputError(source, "must be a PGM of 8 bits a pixel");
  Raster picture = BlankPicture(width, height, source);
  if (bytes.size() <= picture.bytes.size()) throw InputError(source, "is a cut-off PGM");
  for (std::size_t i = 0; i < picture.bytes.size(); ++i) {
    const int level =
        is_text ? TakeNumber(bytes, source) : static_cast<unsigned char>(bytes[i + 1]);
    picture.bytes[i] = std::min(level, white) * 255 / white;
  }
  return picture;
}

}  // namespace

Raster DecodeGreyPicture(std::string_view bytes, const std::string& source) {
  if (bytes.starts_with("\x89PNG")) return DecodePng(bytes, source);
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return DecodePgm(bytes, source);
  throw InputError(source, "is neither a PNG nor a PGM picture");
}

}  // namespace kelpie
