#include "mapping/terrain/internal/depth_alignment.hpp"

#include <algorithm>
#include <vector>

namespace kelpie {
namespace {

constexpr double kTiltingRadps = 0.4;

// The gradients, along the camera's heading, between points of one column that lie well apart.
std::vector<double> GradientsIn(const DepthView& view) {
  constexpr int kColumns = 16;
  constexpr double kBaselineM = 0.4;
  constexpr double kFarthestM = 3;
  const DepthImage& image = *view.image;
  const Camera& camera = view.camera;
  std::vector<double> gradients;
  std::vector<Vec2> profile;  // Distance and height, from the bottom of the picture up.
  for (int x = image.width / (2 * kColumns); x < image.width;
       x += std::max(1, image.width / kColumns)) {
    profile.clear();
    std::size_t near = 0;
    for (int y = image.height - 1; y >= 0; --y) {
      const std::uint16_t depth_mm = image.millimetres[y * image.width + x];
      if (depth_mm == kDepthFailed || depth_mm == kDepthBeyondRange) continue;
      const Vec3 seen = 1e-3 * depth_mm / camera.focal_px() * camera.RayThrough({x + 0.5, y + 0.5});
      const Vec2 point{Dot(seen.xy(), camera.heading()), seen.z};
      if (point.y >= 0 || point.x > kFarthestM) break;
      profile.push_back(point);
      // Each near point is paired once, so that the foot of a wall gets no more say than any other.
      for (; point.x - profile[near].x >= kBaselineM; ++near) {
        gradients.push_back((point.y - profile[near].y) / (point.x - profile[near].x));
      }
    }
  }
  return gradients;
}

// The Theil-Sen estimate of the floor's gradient, from those within `gate` of level.
// Nothing where few are, or where they disagree, as on rubble.
std::optional<double> FloorGradient(std::vector<double> gradients, double gate) {
  constexpr std::size_t kFewest = 40;
  constexpr double kWidestQuartiles = Radians(1.2);
  const std::size_t all = gradients.size();
  std::erase_if(gradients, [&](double gradient) { return std::abs(gradient) > gate; });
  const std::size_t count = gradients.size();
  if (count < kFewest || 4 * count < all) return std::nullopt;
  std::ranges::sort(gradients);
  if (gradients[3 * count / 4] - gradients[count / 4] > kWidestQuartiles) return std::nullopt;
  return gradients[count / 2];
}

Camera PitchedDown(const Camera& camera, double angle_rad) {
  const double yaw_rad = Bearing(camera.heading());
  const Pose3 turn =
      Pose3::Of(Mount{.pitch = angle_rad, .yaw = yaw_rad}) * Pose3::Of(Mount{.yaw = -yaw_rad});
  Pose3 eye = turn * camera.pose();
  eye.origin = camera.pose().origin;
  return {camera.optics(), eye};
}

}  // namespace

std::optional<Camera> DepthAlignment::Align(const DepthView& view, double tilt_radps) {
  // Ground that slopes more than these explain is a ramp, and stays one.
  constexpr double kMountsRad = Radians(2.5);
  constexpr double kSkewS = 0.05;
  const std::optional<double> error_rad =
      FloorGradient(GradientsIn(view), kMountsRad + kSkewS * std::abs(tilt_radps));
  if (error_rad) {
    Learn(*error_rad, tilt_radps);
  } else if (std::abs(tilt_radps) > kTiltingRadps) {
    return std::nullopt;
  }
  return PitchedDown(view.camera, error_rad.value_or(pitch_rad_));
}

// Running means, which come to forget.
void DepthAlignment::Learn(double error_rad, double tilt_radps) {
  constexpr int kViewsRemembered = 20;
  constexpr double kLongestDelayS = 0.1;
  if (std::abs(tilt_radps) <= kTiltingRadps) {
    still_views_ = std::min(still_views_ + 1, kViewsRemembered);
    pitch_rad_ += (error_rad - pitch_rad_) / still_views_;
    return;
  }
  moving_views_ = std::min(moving_views_ + 1, kViewsRemembered);
  head_delay_s_ -= (error_rad - pitch_rad_) / tilt_radps / (moving_views_ + 1);
  head_delay_s_ = std::clamp(head_delay_s_, -kLongestDelayS, kLongestDelayS);
}

}  // namespace kelpie
