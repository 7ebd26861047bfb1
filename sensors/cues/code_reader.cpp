#include "sensors/cues/code_reader.hpp"

#include <algorithm>
#include <array>

// ZXing defines macros that would break this header.
// clang-format off
#include <zbar.h>
// clang-format on

#include <ZXing/ReadBarcode.h>
#include <apriltag/apriltag.h>
#include <apriltag/tag25h9.h>
#include <apriltag/tag36h11.h>
#include <apriltag/tagCircle21h7.h>
#include <apriltag/tagStandard41h12.h>
#include <fmt/format.h>
#include <opencv2/imgproc.hpp>

#include "sensors/cues/patterns.hpp"

namespace kelpie {
namespace {

struct TagFamily {
  std::string_view name;
  apriltag_family_t* (*create)();
  void (*destroy)(apriltag_family_t*);
  int bits_corrected;  // Each one more multiplies the table, and the false readings, by about 20.
};

constexpr std::array kTagFamilies{
    TagFamily{"tagStandard41h12", tagStandard41h12_create, tagStandard41h12_destroy, 1},
    TagFamily{"tag36h11", tag36h11_create, tag36h11_destroy, 1},
    TagFamily{"tag25h9", tag25h9_create, tag25h9_destroy, 0},
    TagFamily{"tagCircle21h7", tagCircle21h7_create, tagCircle21h7_destroy, 0}};

cv::Mat Scaled(const cv::Mat& grey, double factor) {
  if (factor == 1) return grey;
  cv::Mat scaled;
  cv::resize(grey, scaled, {}, factor, factor, cv::INTER_CUBIC);
  return scaled;
}

CodeCue CueAt(std::string kind, std::string text, const std::vector<cv::Point2f>& corners,
              double factor) {
  const cv::Rect2f box = cv::boundingRect(corners);
  const cv::Point2f centre = (corners[0] + corners[1] + corners[2] + corners[3]) / (4 * factor);
  return {.kind = std::move(kind),
          .text = std::move(text),
          .centre_x = centre.x,
          .centre_y = centre.y,
          .width = static_cast<float>(box.width / factor)};
}

std::vector<CodeCue> DecodeQrAt(const cv::Mat& grey, double factor) {
  const ZXing::ImageView view(grey.data, grey.cols, grey.rows, ZXing::ImageFormat::Lum,
                              static_cast<int>(grey.step));
  const auto hints = ZXing::DecodeHints().setFormats(ZXing::BarcodeFormat::QRCode);
  std::vector<CodeCue> codes;
  for (const ZXing::Result& result : ZXing::ReadBarcodes(view, hints)) {
    std::vector<cv::Point2f> corners;
    for (const auto& corner : result.position()) corners.emplace_back(corner.x, corner.y);
    codes.push_back(CueAt("qr", result.text(), corners, factor));
  }
  return codes;
}

std::vector<CodeCue> DecodeBentQr(const cv::Mat& pattern) {
  const cv::Mat grey = pattern.clone();  // ZBar knows no stride.
  zbar::ImageScanner scanner;
  scanner.set_config(zbar::ZBAR_NONE, zbar::ZBAR_CFG_ENABLE, 0);
  scanner.set_config(zbar::ZBAR_QRCODE, zbar::ZBAR_CFG_ENABLE, 1);
  zbar::Image image(grey.cols, grey.rows, "Y800", grey.data, grey.total());
  scanner.scan(image);
  std::vector<CodeCue> codes;
  for (auto symbol = image.symbol_begin(); symbol != image.symbol_end(); ++symbol) {
    std::vector<cv::Point2f> corners(4);
    for (int i = 0; i < 4; ++i) {
      corners[i] = cv::Point(symbol->get_location_x(i), symbol->get_location_y(i));
    }
    codes.push_back(CueAt("qr", symbol->get_data(), corners, 1));
  }
  return codes;
}

// ZXing is the quicker. It samples whole pixels, so it reads a small or blurred code at some sizes
// and not at others. ZBar reads some bent and steeply slanted ones that ZXing cannot.
std::vector<CodeCue> DecodeQr(const cv::Mat& grey) {
  constexpr int kLeastPx = 48;
  constexpr int kMostEnlargedPx = 800;
  if (std::min(grey.rows, grey.cols) < kLeastPx) return {};
  for (const double factor : {1.0, 2.0, 3.0}) {
    if (factor > 1 && factor * std::max(grey.rows, grey.cols) > kMostEnlargedPx) continue;
    std::vector<CodeCue> codes = DecodeQrAt(Scaled(grey, factor), factor);
    if (!codes.empty()) return codes;
  }
  const std::vector<CodeCue> white_on_black = DecodeQrAt(255 - grey, 1);
  return white_on_black.empty() ? DecodeBentQr(grey) : white_on_black;
}

}  // namespace

class CodeReader::TagDecoder {
 public:
  explicit TagDecoder(const std::vector<std::string>& names) {
    for (const TagFamily& family : kTagFamilies) {
      if (std::ranges::find(names, family.name) == names.end()) continue;
      families_.emplace_back(family.create(), family.destroy);
      apriltag_detector_add_family_bits(detector_.get(), families_.back().get(),
                                        family.bits_corrected);
    }
  }

  std::vector<CodeCue> Decode(const cv::Mat& pattern) {
    constexpr int kSmallPx = 64;
    constexpr int kLargePx = 640;
    const int size_px = std::max(pattern.rows, pattern.cols);
    const double factor = size_px <= kSmallPx ? 2 : 1;
    const cv::Mat grey = Scaled(pattern, factor);
    detector_->quad_decimate = size_px > kLargePx ? 2 : 1;
    image_u8_t image{grey.cols, grey.rows, static_cast<int>(grey.step), grey.data};
    const std::unique_ptr<zarray_t, void (*)(zarray_t*)> found(
        apriltag_detector_detect(detector_.get(), &image), apriltag_detections_destroy);

    std::vector<CodeCue> codes;
    for (int i = 0; i < zarray_size(found.get()); ++i) {
      apriltag_detection_t* tag = nullptr;
      zarray_get(found.get(), i, static_cast<void*>(&tag));
      std::vector<cv::Point2f> corners;
      for (const auto& corner : tag->p) corners.emplace_back(corner[0], corner[1]);
      codes.push_back(CueAt(tag->family->name, std::to_string(tag->id), corners, factor));
    }
    return codes;
  }

 private:
  // The detector must go before its families do.
  std::vector<std::unique_ptr<apriltag_family_t, void (*)(apriltag_family_t*)>> families_;
  std::unique_ptr<apriltag_detector_t, void (*)(apriltag_detector_t*)> detector_{
      apriltag_detector_create(), apriltag_detector_destroy};
};

void CodeOptions::Declare(Options options) {
  options.Flag("qr", qr, "Whether to read QR codes");
  options.Texts("tag_families", tag_families, "The AprilTag families to read");
  std::vector<std::string_view> known;
  std::ranges::transform(kTagFamilies, std::back_inserter(known), &TagFamily::name);
  for (const std::string& name : tag_families) {
    if (std::ranges::find(known, name) != known.end()) continue;
    options.Fail("tag_families",
                 fmt::format("names '{}', which is none of {}", name, fmt::join(known, ", ")));
  }
}

CodeReader::CodeReader(CodeOptions options) : options_(std::move(options)) {}
CodeReader::~CodeReader() = default;

std::vector<CodeCue> CodeReader::Read(const Raster& grey) {
  std::vector<CodeCue> codes;
  for (const PixelBox& box : FindPatterns(grey)) {
    const cv::Mat pattern =
        cv::Mat(grey.bytes).reshape(1, grey.height)({box.left, box.top, box.width, box.height});
    std::vector<CodeCue> found = options_.qr ? DecodeQr(pattern) : std::vector<CodeCue>{};
    if (!options_.tag_families.empty()) {
      if (!tags_) tags_ = std::make_unique<TagDecoder>(options_.tag_families);
      std::ranges::move(tags_->Decode(pattern), std::back_inserter(found));
    }
    for (CodeCue& code : found) {
      code.centre_x += box.left;
      code.centre_y += box.top;
      codes.push_back(std::move(code));
    }
  }
  return codes;
}

}  // namespace kelpie
