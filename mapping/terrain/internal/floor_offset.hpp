#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "schemas/geometry/space.hpp"

namespace kelpie {

// Online calibration of a sensor's height: where it puts the floor that the robot stands on. Two
// sensors that differ by 2 cm would add that to every edge.
class FloorOffset {
 public:
  // From a cloud that was taken on level ground at height zero.
  void Learn(std::span<const Vec3> points, Vec2 sensor) {
    constexpr double kNearM = 1.5;
    constexpr double kMountsM = 0.035;
    constexpr std::size_t kFewest = 30;
    constexpr int kCloudsRemembered = 100;
    std::vector<double> heights_m;
    for (const Vec3 point : points) {
      if (std::abs(point.z) < kMountsM && Distance(point.xy(), sensor) < kNearM) {
        heights_m.push_back(point.z);
      }
    }
    if (heights_m.size() < kFewest) return;
    const auto median = heights_m.begin() + std::ssize(heights_m) / 2;
    std::ranges::nth_element(heights_m, median);
    clouds_ = std::min(clouds_ + 1, kCloudsRemembered);
    offset_m_ += (*median - offset_m_) / clouds_;
  }

  double offset_m() const { return offset_m_; }

 private:
  double offset_m_ = 0;
  int clouds_ = 0;
};

}  // namespace kelpie
