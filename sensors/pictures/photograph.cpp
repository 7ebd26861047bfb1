#include "sensors/pictures/photograph.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>

#include <fmt/core.h>
#include <png.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/read_file.hpp"
#include "sensors/pictures/grey_picture.hpp"

namespace kelpie {
namespace {

constexpr std::string_view kJpegMark = "\xFF\xD8\xFF";
constexpr std::string_view kPngMark = "\x89PNG";

Raster DecodePngOnWhite(std::string_view bytes) {
  constexpr std::int64_t kMaxPngPixels = 200'000'000;
  struct PngImage : png_image {
    ~PngImage() { png_image_free(this); }
  } image{};
  image.version = PNG_IMAGE_VERSION;
  const auto damaged = [&] {
    return InputError(fmt::format("is a damaged PNG ({})", +image.message));
  };
  if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0) throw damaged();
  if (std::int64_t{image.width} * image.height > kMaxPngPixels) {
    throw InputError(fmt::format("has more than {} pixels", kMaxPngPixels));
  }
  image.format = PNG_FORMAT_GRAY;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  Raster grey{.width = static_cast<int>(image.width),
              .height = static_cast<int>(image.height),
              .bytes = Bytes(static_cast<std::size_t>(image.width) * image.height)};
  const png_color white{255, 255, 255};
  if (png_image_finish_read(&image, &white, grey.bytes.data(), 0, nullptr) == 0) throw damaged();
  return grey;
}

}  // namespace

FileContent ContentOf(const std::filesystem::path& path) {
  // Before it is opened, since opening a pipe waits for its writer.
  std::error_code unreadable;
  const std::filesystem::file_status status = std::filesystem::status(path, unreadable);
  if (exists(status) && !is_regular_file(status)) throw InputError(path, "is not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path, fmt::format("cannot be read: {}", std::strerror(errno)));
  std::string head(64, '\0');
  head.resize(file.read(head.data(), std::ssize(head)).gcount());
  const auto has = [&](std::string_view mark, std::size_t at = 0) {
    return head.size() >= at && std::string_view(head).substr(at).starts_with(mark);
  };
  if (has(kJpegMark) || has(kPngMark) || has("P5") || has("P2")) return FileContent::photograph;
  if (has("AVI ", 8) || has("ftyp", 4) || has("\x1A\x45\xDF\xA3")) return FileContent::video;
  const bool is_utf16 = has("\xFF\xFE") || has("\xFE\xFF");
  const bool is_binary = std::ranges::any_of(head, [](unsigned char byte) { return byte < '\t'; });
  return is_utf16 || !is_binary ? FileContent::text : FileContent::unknown;
}

Raster ReadPhotograph(const std::filesystem::path& path) {
  constexpr std::size_t kMaxPhotographBytes = 1 << 28;
  const std::string bytes = ReadFile(path, kMaxPhotographBytes);
  try {
    if (bytes.starts_with(kPngMark)) return DecodePngOnWhite(bytes);
    if (bytes.starts_with(kJpegMark)) {
      return DecodeJpeg(Bytes(bytes.begin(), bytes.end()), Raster::Channels::grey);
    }
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  }
  return DecodeGreyPicture(bytes, path);
}

}  // namespace kelpie
