#include "sensors/cues/patterns.hpp"

#include <algorithm>

#include <opencv2/core/simd_intrinsics.hpp>
#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

constexpr int kTilePx = 8;

// Shi and Tomasi's test: the brightness must change in every direction, which at a straight edge it
// does not. Reads one pixel beyond the tile on each side.
bool HoldsCorners(const std::uint8_t* tile, std::ptrdiff_t stride) {
  constexpr double kLeastChange = 4000;  // About two corners of 25 levels.
  const auto load = [](const std::uint8_t* from) {
    return cv::v_reinterpret_as_s16(cv::v_load_expand(from));
  };
  cv::v_int32x4 sum_xx = cv::v_setzero_s32();
  cv::v_int32x4 sum_xy = sum_xx;
  cv::v_int32x4 sum_yy = sum_xx;
  for (const std::uint8_t* row = tile; row < tile + kTilePx * stride; row += 2 * stride) {
    const cv::v_int16x8 dx = cv::v_sub_wrap(load(row + 1), load(row - 1));
    const cv::v_int16x8 dy = cv::v_sub_wrap(load(row + stride), load(row - stride));
    sum_xx = cv::v_dotprod(dx, dx, sum_xx);
    sum_xy = cv::v_dotprod(dx, dy, sum_xy);
    sum_yy = cv::v_dotprod(dy, dy, sum_yy);
  }
  const double xx = cv::v_reduce_sum(sum_xx) - kLeastChange;
  const double yy = cv::v_reduce_sum(sum_yy) - kLeastChange;
  const double xy = cv::v_reduce_sum(sum_xy);
  return xx > 0 && xx * yy > xy * xy;
}

void AddPatterns(const cv::Mat& grey, int scale, std::vector<cv::Rect>& patterns) {
  constexpr int kCrowd = 8;  // Of the nine tiles that the smallest readable tag covers.
  cv::Mat corners((grey.rows - 2) / kTilePx, (grey.cols - 2) / kTilePx, CV_8U);
  for (int y = 0; y < corners.rows; ++y) {
    for (int x = 0; x < corners.cols; ++x) {
      corners.at<bool>(y, x) = HoldsCorners(grey.ptr(1 + kTilePx * y, 1 + kTilePx * x), grey.cols);
    }
  }
  if (corners.empty() || cv::countNonZero(corners) < kCrowd) return;

  cv::Mat neighbours;
  cv::boxFilter(corners, neighbours, -1, {3, 3}, {-1, -1}, /*normalize=*/false,
                cv::BORDER_CONSTANT);
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(neighbours >= kCrowd, outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  for (const std::vector<cv::Point>& outline : outlines) {
    const cv::Rect tiles = cv::boundingRect(outline);
    // Room for the outer tiles of the crowd, the margin, and parts that have few corners.
    const int room = kTilePx * (3 + std::max(tiles.width, tiles.height) / 4);
    patterns.emplace_back(scale * (kTilePx * tiles.x - room), scale * (kTilePx * tiles.y - room),
                          scale * (kTilePx * tiles.width + 2 * room),
                          scale * (kTilePx * tiles.height + 2 * room));
  }
}

void JoinOverlapping(std::vector<cv::Rect>& boxes) {
  for (std::size_t i = 0; i < boxes.size();) {
    const auto other = std::ranges::find_if(
        boxes, [&](const cv::Rect& box) { return &box != &boxes[i] && !(box & boxes[i]).empty(); });
    if (other == boxes.end()) {
      ++i;
    } else {
      *other |= boxes[i];
      boxes.erase(boxes.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
}

}  // namespace

std::vector<PixelBox> FindPatterns(const Raster& grey) {
  constexpr int kCoarsestPx = 40;
  if (grey.bytes.empty()) return {};
  // Every code is crowded at some size of the picture.
  std::vector<cv::Rect> patterns;
  cv::Mat level = cv::Mat(grey.bytes).reshape(1, grey.height);
  AddPatterns(level, 1, patterns);
  for (int scale = 2; std::min(level.rows, level.cols) >= 2 * kCoarsestPx; scale *= 2) {
    cv::Mat half;
    cv::resize(level({0, 0, level.cols & ~1, level.rows & ~1}), half, {}, 0.5, 0.5, cv::INTER_AREA);
    level = half;
    AddPatterns(level, scale, patterns);
  }
  JoinOverlapping(patterns);
  std::vector<PixelBox> boxes;
  for (cv::Rect pattern : patterns) {
    pattern &= cv::Rect(0, 0, grey.width, grey.height);
    boxes.push_back({pattern.x, pattern.y, pattern.width, pattern.height});
  }
  return boxes;
}

}  // namespace kelpie
