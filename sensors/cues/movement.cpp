#include "sensors/cues/movement.hpp"

#include <algorithm>
#include <utility>

#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

// The middle value of `measure(before, now)` over a sample of the pixels.
template <class Measure>
double MedianOver(const cv::Mat& before, const cv::Mat& now, Measure measure) {
  constexpr std::size_t kStride = 37;
  std::vector<double> sample;
  for (std::size_t i = 0; i < now.total(); i += kStride) {
    sample.push_back(measure(before.data[i], now.data[i]));
  }
  const auto middle = sample.begin() + std::ssize(sample) / 2;
  std::ranges::nth_element(sample, middle);
  return *middle;
}

// Automatic exposure brightens the whole picture at once.
void MatchExposure(cv::Mat& before, const cv::Mat& now) {
  const double gain = MedianOver(before, now, [](int a, int b) { return (b + 1.0) / (a + 1.0); });
  if (gain != 1) before *= gain;
}

// How far each pixel may change without anything having moved.
cv::Mat Tolerance(const cv::Mat& before, const cv::Mat& now, double contrast_levels) {
  constexpr double kNoiseToLimit = 7;  // From the median change to about five standard deviations.
  constexpr double kTremblePx = 0.5;
  const double noise = MedianOver(before, now, [](int a, int b) { return std::abs(a - b); });
  cv::Mat tolerance;
  cv::morphologyEx(before, tolerance, cv::MORPH_GRADIENT, {});  // The slope over two pixels.
  tolerance.convertTo(tolerance, CV_8U, kTremblePx / 2,
                      std::max(contrast_levels, kNoiseToLimit * noise));
  return tolerance;
}

// Changes show at a thing's edges, so those that lie close together are of one thing.
std::vector<MovingRegion> GroupChanges(const cv::Mat& changed, int min_pixels, int scale) {
  cv::Mat joined;
  cv::dilate(changed, joined, cv::Mat::ones(9, 9, CV_8U));
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(joined, outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  std::vector<MovingRegion> regions;
  for (const std::vector<cv::Point>& outline : outlines) {
    const cv::Rect around = cv::boundingRect(outline);
    const int pixels = cv::countNonZero(changed(around));
    if (pixels < min_pixels) continue;
    const cv::Rect box = cv::boundingRect(changed(around)) + around.tl();
    regions.push_back({.left = scale * box.x,
                       .top = scale * box.y,
                       .width = scale * box.width,
                       .height = scale * box.height,
                       .centre_x = scale * (box.x + box.width / 2.0F),
                       .centre_y = scale * (box.y + box.height / 2.0F),
                       .pixels = scale * scale * pixels});
  }
  return regions;
}

}  // namespace

void MovementOptions::Declare(Options options) {
  options.Number("contrast_levels", contrast_levels, {1, 255},
                 "The least change of brightness that counts, out of 255");
  options.Integer("min_pixels", min_pixels, {1, 1e6}, "The smallest region that counts");
}

std::optional<std::vector<MovingRegion>> MovementFinder::Add(const Raster& grey) {
  constexpr double kSceneUptake = 0.1;
  constexpr double kMostThatMoves = 0.25;  // Of the picture.
  if (grey.bytes.empty()) return std::nullopt;
  cv::Mat small = cv::Mat(grey.bytes).reshape(1, grey.height);
  int scale = 1;
  for (; small.cols > kMaxWidthPx; scale *= 2) cv::pyrDown(small, small);
  cv::Mat now;
  cv::GaussianBlur(small, now, {3, 3}, 0);

  Raster previous = std::exchange(
      previous_, {.width = now.cols, .height = now.rows, .bytes = {now.datastart, now.dataend}});
  if (previous.width != now.cols || previous.height != now.rows) {
    scene_ = previous_.bytes;
    return std::nullopt;
  }
  cv::Mat before(now.size(), CV_8U, previous.bytes.data());
  cv::Mat scene(now.size(), CV_8U, scene_.data());
  MatchExposure(before, now);
  MatchExposure(scene, now);

  // Where a thing has just left, the picture differs from the last one but not from the scene.
  cv::Mat from_before;
  cv::Mat from_scene;
  cv::absdiff(now, before, from_before);
  cv::absdiff(now, scene, from_scene);
  const cv::Mat changed =
      cv::min(from_before, from_scene) > Tolerance(before, now, options_.contrast_levels);
  cv::addWeighted(scene, 1 - kSceneUptake, now, kSceneUptake, 0, scene);

  const int count = cv::countNonZero(changed);
  if (count > kMostThatMoves * static_cast<double>(now.total())) {
    now.copyTo(scene);
    return std::nullopt;
  }
  if (count < options_.min_pixels) return std::vector<MovingRegion>{};
  return GroupChanges(changed, options_.min_pixels, scale);
}

}  // namespace kelpie
