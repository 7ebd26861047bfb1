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
                        WarmRegion& region) {
  constexpr double kFlatTop = 0.75;  // Of the hottest pixel's contrast; leaves room for noise.
  cv::Mat coolest_neighbour;
  cv::erode(celsius, coolest_neighbour, {});
  const double hottest_c = Maximum(celsius, mask);
  region.resolved =
      Maximum(coolest_neighbour, mask) - background_c >= kFlatTop * (hottest_c - background_c);
  region.peak_c = hottest_c;
  if (region.resolved) {
    cv::Mat mean;
    cv::blur(celsius, mean, {3, 3});
    region.peak_c = Maximum(mean, mask);
  }
}

}  // namespace

void WarmRegionOptions::Declare(Options options) {
  options.Number("contrast_c", contrast_c, {0.1, 50}, "How much warmer than the background");
  options.Integer("min_pixels", min_pixels, {1, 1e6}, "The smallest region that counts");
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
    MeasureTemperature(celsius(box), labels(box) == label, cues.background_c, region);
    cues.regions.push_back(region);
  }
  return cues;
}

}  // namespace kelpie
