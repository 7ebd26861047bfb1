#include "mapping/victims/album.hpp"

#include <algorithm>
#include <utility>

#include <opencv2/imgproc.hpp>

#include "buffers/pictures/jpeg.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr int kEvidenceQuality = 80;

// Up to 1, for a near view with the victim in the middle. Any nearer would lose the surroundings.
double MeritOf(const View& view, const Victim& victim) {
  constexpr double kBestRangeM = 1;
  const Camera::Optics& optics = view.camera.optics();
  const std::optional<Vec2> pixel = view.camera.Project(victim.position);
  if (!pixel || view.IsScreened(victim.position.xy())) return 0;
  const double off_centre = std::max(std::abs(2 * pixel->x / optics.width - 1),
                                     std::abs(2 * pixel->y / optics.height - 1));
  const double range_m = Distance(view.camera.eye(), victim.position.xy());
  return (1 - std::pow(off_centre, 4)) * kBestRangeM / std::max(kBestRangeM, range_m);
}

// From black for the coldest pixel to white for the warmest.
Bytes InFalseColor(const ThermalImage& image) {
  constexpr double kLeastSpanCentikelvin = 800;  // Or a bare wall would show nothing but noise.
  const auto [coldest, warmest] = std::ranges::minmax(image.centikelvin);
  const double gain = 255 / std::max<double>(warmest - coldest, kLeastSpanCentikelvin);
  cv::Mat levels;
  cv::Mat(image.centikelvin)
      .reshape(1, image.height)
      .convertTo(levels, CV_8U, gain, -gain * coldest);
  cv::Mat color;
  cv::applyColorMap(levels, color, cv::COLORMAP_INFERNO);
  cv::cvtColor(color, color, cv::COLOR_BGR2RGB);
  return EncodeJpeg(
      Raster{image.width, image.height, Raster::Channels::rgb, {color.datastart, color.dataend}},
      kEvidenceQuality);
}

// Small enough to cross a poor link. Empty where the camera sent a damaged picture.
Bytes ForTheLink(const ColorImage& image) {
  constexpr int kMaxWidthPx = 640;
  try {
    const Raster raster = DecodeJpeg(image.jpeg, Raster::Channels::rgb, kMaxWidthPx);
    return raster.width == image.width ? image.jpeg : EncodeJpeg(raster, kEvidenceQuality);
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

void Album::Restore(const VictimPictures& pictures) {
  constexpr double kFairMerit = 0.5;
  for (const VictimPicture& picture : pictures.pictures) {
    pages_[picture.victim_id] = {picture, picture.thermal_jpeg.empty() ? 0 : kFairMerit,
                                 picture.color_jpeg.empty() ? 0 : kFairMerit};
  }
}

template <class Encode>
void Album::Offer(const View& view, const Victims& in_sight, double Page::*merit,
                  Bytes VictimPicture::*jpeg, Encode encode) {
  constexpr double kWorthSending = 1.3;  // Every new picture sends the whole album again.
  for (const Victim& victim : in_sight.victims) {
    const double offered = MeritOf(view, victim);
    const auto known = pages_.find(victim.id);
    if (offered <= (known == pages_.end() ? 0 : kWorthSending * (known->second.*merit))) continue;
    Bytes bytes = encode();
    if (bytes.empty()) return;
    Page& page = pages_[victim.id];
    page.*merit = offered;
    page.picture.*jpeg = std::move(bytes);
    page.picture.victim_id = victim.id;
    page.picture.stamp_s = view.stamp_s;
    changed_ = true;
  }
}

void Album::Offer(const View& view, const ThermalImage& image, const Victims& in_sight) {
  if (image.centikelvin.empty()) return;
  Offer(view, in_sight, &Page::thermal_merit, &VictimPicture::thermal_jpeg,
        [&] { return InFalseColor(image); });
}

void Album::Offer(const View& view, const ColorImage& image, const Victims& in_sight) {
  Offer(view, in_sight, &Page::color_merit, &VictimPicture::color_jpeg,
        [&] { return ForTheLink(image); });
}

bool Album::Keep(const Victims& victims) {
  const std::size_t dropped = std::erase_if(pages_, [&](const auto& page) {
    return std::ranges::find(victims.victims, page.first, &Victim::id) == victims.victims.end();
  });
  return std::exchange(changed_, false) || dropped > 0;
}

VictimPictures Album::Report() const {
  VictimPictures report;
  for (const auto& [id, page] : pages_) report.pictures.push_back(page.picture);
  return report;
}

}  // namespace kelpie
