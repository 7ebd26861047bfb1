#include "sensors/sim/code_print.hpp"

#include <algorithm>
#include <charconv>
#include <memory>

#include <ZXing/BitMatrix.h>
#include <ZXing/MultiFormatWriter.h>
#include <ZXing/TextUtfEncoding.h>
#include <apriltag/apriltag.h>
#include <apriltag/tagStandard41h12.h>
#include <fmt/core.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

template <class IsBlack>
CodePrint WithMargin(int cells, int margin, IsBlack is_black) {
  CodePrint print{.cells = cells + 2 * margin, .margin = margin};
  for (int y = -margin; y < cells + margin; ++y) {
    for (int x = -margin; x < cells + margin; ++x) {
      print.black.push_back(std::min(x, y) >= 0 && std::max(x, y) < cells && is_black(x, y));
    }
  }
  return print;
}

CodePrint PrintQr(const std::string& text) {
  ZXing::MultiFormatWriter writer(ZXing::BarcodeFormat::QRCode);
  writer.setMargin(0);
  if (std::ranges::any_of(text, [](unsigned char letter) { return letter > 127; })) {
    writer.setEncoding(ZXing::CharacterSet::UTF8);
  }
  try {
    const ZXing::BitMatrix bits = writer.encode(ZXing::TextUtfEncoding::FromUtf8(text), 0, 0);
    return WithMargin(bits.width(), /*margin=*/4, [&](int x, int y) { return bits.get(x, y); });
  } catch (const std::exception&) {
    throw InputError("the arena", fmt::format("no QR code holds a text of {} bytes", text.size()));
  }
}

CodePrint PrintTag(std::string_view text) {
  const std::unique_ptr<apriltag_family_t, void (*)(apriltag_family_t*)> family(
      tagStandard41h12_create(), tagStandard41h12_destroy);
  unsigned number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || end != text.end() || number >= family->ncodes) {
    throw InputError("the arena",
                     fmt::format("an AprilTag's text must be a number from 0 to {}, not '{}'",
                                 family->ncodes - 1, text));
  }
  const std::unique_ptr<image_u8_t, void (*)(image_u8_t*)> tag(
      apriltag_to_image(family.get(), static_cast<int>(number)), image_u8_destroy);
  return WithMargin(tag->width, /*margin=*/1,
                    [&](int x, int y) { return tag->buf[y * tag->stride + x] == 0; });
}

}  // namespace

CodePrint PrintCode(PrintedCode::Kind kind, const std::string& text) {
  return kind == PrintedCode::Kind::qr ? PrintQr(text) : PrintTag(text);
}

}  // namespace kelpie
