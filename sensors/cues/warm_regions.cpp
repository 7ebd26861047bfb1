#include "sensors/cues/warm_regions.hpp"

#include <algorithm>

#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

// The lower quartile, which is still the wall when a person fills most of the picture.
float BackgroundC(const ThermalImage& image) {
  const std::size_t stride = 1 + image.centikelvin.size() / 1000;
  std::vector<std::uint16_t> sample;
  for (std::size_t i = 0; i < image.centikelvin.size(); i += stride) {
    sample.push_back(image.centikelvin[i]);
  }
  const auto quartile = sample.begin() + std::ssize(sample) / 4;
  std::ranges::nth_element(sample, quartile);
  return ToCelsius(*quartile);
}

double Maximum(const cv::Mat& values, const cv::Mat& mask = {}) {
  double maximum = 0;
  cv::minMaxLoc(values, nullptr, &maximum, nullptr, nullptr, mask);
  return maximum;
}

// A pixel averages what it covers, so only a flat top shows a thing's own temperature.
void MeasureTemperature(const cv::Mat& celsius, const cv::Mat& mask, float background_c,
                        const WarmRegionOptions& options, WarmRegion& region) {
  constexpr double kFlatTop = 0.75;  // Of the hottest pixel's contrast; leaves room for noise.
  cv::Mat coolest_neighbour;
  cv::erode(celsius, coolest_neighbour, {});
  const double hottest_c = Maximum(celsius, mask);
  region.resolved =
      Maximum(coolest_neighbour, mask) - background_c >= kFlatTop * (hottest_c - background_c);
  cv::Mat mean;
  cv::blur(celsius, mean, {3, 3});
  const double core_c = Maximum(mean, mask);
  region.peak_c = region.resolved ? core_c : hottest_c;

  // One pixel is enough to be too hot, but a person is warm over an area.
  const double least_c = std::max(
      options.person_min_c, std::min(background_c + options.person_contrast_c, options.skin_c));
  if (region.peak_c > options.person_max_c) {
    region.warmth = Warmth::hot;
  } else if (core_c >= least_c) {
    region.warmth = Warmth::body;
  }
}

}  // namespace

void WarmRegionOptions::Declare(Options options) {
  options.Number("contrast_c", contrast_c, {0.1, 50}, "How much warmer than the background");
  options.Integer("min_pixels", min_pixels, {1, 1e6}, "The smallest region that counts");
  options.Number("person_contrast_c", person_contrast_c, {0, 50},
                 "How much warmer than the background a person's clothing reads");
  options.Number("person_min_c", person_min_c, {0, 45}, "The coolest reading of a person");
  options.Number("skin_c", skin_c, {0, 45}, "From this reading on, less contrast will do");
  options.Number("person_max_c", person_max_c, {person_min_c, 100}, "Anything hotter is no person");
}

HeatCues FindWarmRegions(const ThermalImage& image, const WarmRegionOptions& options) {
  HeatCues cues{.stamp_s = image.stamp_s,
                .width = image.width,
                .height = image.height,
                .horizontal_fov_rad = image.horizontal_fov_rad};
  if (image.centikelvin.empty()) return cues;
  cues.background_c = BackgroundC(image);

  cv::Mat celsius;
  cv::Mat(image.centikelvin)
      .reshape(1, image.height)
      .convertTo(celsius, CV_32F, 0.01, ToCelsius(0));
  cv::Mat smooth;
  cv::GaussianBlur(celsius, smooth, {5, 5}, 1.0);
  const cv::Mat warm = smooth > cues.background_c + options.contrast_c;
  if (cv::countNonZero(warm) < options.min_pixels) return cues;

  cv::Mat labels;
  cv::Mat stats;
  cv::Mat centres;
  const int count = cv::connectedComponentsWithStats(warm, labels, stats, centres);
  for (int label = 1; label < count; ++label) {
    const int* stat = stats.ptr<int>(label);
    if (stat[cv::CC_STAT_AREA] < options.min_pixels) continue;
    const cv::Rect box(stat[cv::CC_STAT_LEFT], stat[cv::CC_STAT_TOP], stat[cv::CC_STAT_WIDTH],
                       stat[cv::CC_STAT_HEIGHT]);
    WarmRegion region{.left = box.x,
                      .top = box.y,
                      .width = box.width,
                      .height = box.height,
                      .centre_x = static_cast<float>(centres.at<double>(label, 0) + 0.5),
                      .centre_y = static_cast<float>(centres.at<double>(label, 1) + 0.5),
                      .pixels = stat[cv::CC_STAT_AREA],
                      .clipped = box.x == 0 || box.y == 0 || box.br().x == image.width ||
                                 box.br().y == image.height};
    MeasureTemperature(celsius(box), labels(box) == label, cues.background_c, options, region);
    cues.regions.push_back(region);
  }
  return cues;
}

}  // namespace kelpie
