#include "mapping/terrain/internal/depth_alignment.hpp"

#include <algorithm>
#include <vector>

namespace kelpie {
namespace {

constexpr double kTiltingRadps = 0.4;

// A point of a view, from its eye and along its heading, with the gradient to the one behind it.
struct Slope {
  Vec3 point;
  double gradient;
};

// Between points of one column that lie well apart.
std::vector<Slope> SlopesIn(const DepthView& view) {
  constexpr int kColumns = 16;
  constexpr double kBaselineM = 0.4;
  constexpr double kFarthestM = 3.5;
  const DepthImage& image = *view.image;
  const Camera& camera = view.camera;
  std::vector<Slope> slopes;
  std::vector<Vec3> profile;  // From the bottom of the picture up.
  for (int x = image.width / (2 * kColumns); x < image.width;
       x += std::max(1, image.width / kColumns)) {
    profile.clear();
    std::size_t near = 0;
    for (int y = image.height - 1; y >= 0; --y) {
      const std::uint16_t depth_mm = image.millimetres[y * image.width + x];
      if (depth_mm == kDepthFailed || depth_mm == kDepthBeyondRange) continue;
      const Vec3 seen = 1e-3 * depth_mm / camera.focal_px() * camera.RayThrough({x + 0.5, y + 0.5});
      const Vec3 point{Dot(seen.xy(), camera.heading()), Cross(camera.heading(), seen.xy()),
                       seen.z};
      if (point.z >= 0 || point.x > kFarthestM) break;
      profile.push_back(point);
      // Each near point is paired once, so that the foot of a wall gets no more say than any other.
      for (; point.x - profile[near].x >= kBaselineM; ++near) {
        const Vec3 run = point - profile[near];
        slopes.push_back({profile[near], run.z / run.x});
      }
    }
  }
  return slopes;
}

struct Plane {
  Vec3 centre;
  Vec2 gradient;

  double Residual(Vec3 point) const {
    return point.z - centre.z - Dot(gradient, point.xy() - centre.xy());
  }
};

// By least squares. Nothing where the points span too little to tell a gradient.
std::optional<Plane> FitPlane(const std::vector<Vec3>& points) {
  constexpr double kLeastVarianceM2 = 0.02;
  const auto count = static_cast<double>(points.size());
  Vec3 centre;
  for (const Vec3 point : points) centre = centre + 1 / count * point;
  Vec3 with_x;  // Rows of the covariance.
  Vec3 with_y;
  for (const Vec3 point : points) {
    const Vec3 offset = point - centre;
    with_x = with_x + offset.x / count * offset;
    with_y = with_y + offset.y / count * offset;
  }
  const double determinant = Cross(with_x.xy(), with_y.xy());
  if (!(determinant > kLeastVarianceM2 * std::max(with_x.x, with_y.y))) return std::nullopt;
  return Plane{centre, 1 / determinant *
                           Vec2{with_x.z * with_y.y - with_y.z * with_x.y,
                                with_y.z * with_x.x - with_x.z * with_x.y}};
}

// The gradient of the floor, ahead and to the left, if that is within `gate` of level: a Theil-Sen
// estimate, refined by trimmed least squares. Nothing where no one plane holds most, as on rubble.
std::optional<Vec2> FloorGradient(std::vector<Slope> slopes, double gate) {
  constexpr std::size_t kFewest = 30;
  constexpr double kPairNoise = 0.02;
  std::erase_if(slopes, [&](const Slope& at) { return std::abs(at.gradient) > gate + kPairNoise; });
  if (slopes.size() < kFewest) return std::nullopt;
  const auto median = slopes.begin() + std::ssize(slopes) / 2;
  std::ranges::nth_element(slopes, median, {}, &Slope::gradient);
  Plane floor{.gradient = {median->gradient, 0}};
  std::ranges::nth_element(slopes, median, {},
                           [&](const Slope& at) { return floor.Residual(at.point); });
  floor.centre = median->point;

  for (const double band_m : {0.03, 0.02, 0.015}) {
    std::vector<Vec3> inliers;
    for (const Slope& at : slopes) {
      if (std::abs(floor.Residual(at.point)) < band_m) inliers.push_back(at.point);
    }
    if (inliers.size() < std::max(kFewest, 3 * slopes.size() / 4)) return std::nullopt;
    const std::optional<Plane> fit = FitPlane(inliers);
    if (!fit) return std::nullopt;
    floor = *fit;
  }
  return Length(floor.gradient) <= gate ? std::optional(floor.gradient) : std::nullopt;
}

// So that ground which showed this gradient, ahead and to the left, comes to be level.
Camera Levelled(const Camera& camera, Vec2 gradient) {
  const double yaw_rad = Bearing(camera.heading());
  const Pose3 turn = Pose3::Of(Mount{.roll = -gradient.y, .pitch = gradient.x, .yaw = yaw_rad}) *
                     Pose3::Of(Mount{.yaw = -yaw_rad});
  Pose3 eye = turn * camera.pose();
  eye.origin = camera.pose().origin;
  return {camera.optics(), eye};
}

}  // namespace

std::optional<Camera> DepthAlignment::Align(const DepthView& view, double tilt_radps) {
  // Ground that slopes more than these explain is a ramp, and stays one.
  constexpr double kMountsRad = Radians(2.5);
  constexpr double kSkewS = 0.05;
  const std::optional<Vec2> error_rad =
      FloorGradient(SlopesIn(view), kMountsRad + kSkewS * std::abs(tilt_radps));
  saw_floor_ = error_rad.has_value();
  if (error_rad) {
    Learn(*error_rad, tilt_radps);
  } else if (std::abs(tilt_radps) > kTiltingRadps) {
    return std::nullopt;
  }
  return Levelled(view.camera, error_rad.value_or(mount_rad_));
}

// Running means, which come to forget.
void DepthAlignment::Learn(Vec2 error_rad, double tilt_radps) {
  constexpr int kViewsRemembered = 20;
  constexpr double kLongestDelayS = 0.1;
  if (std::abs(tilt_radps) <= kTiltingRadps) {
    still_views_ = std::min(still_views_ + 1, kViewsRemembered);
    mount_rad_ = mount_rad_ + 1.0 / still_views_ * (error_rad - mount_rad_);
    return;
  }
  moving_views_ = std::min(moving_views_ + 1, kViewsRemembered);
  head_delay_s_ -= (error_rad.x - mount_rad_.x) / tilt_radps / (moving_views_ + 1);
  head_delay_s_ = std::clamp(head_delay_s_, -kLongestDelayS, kLongestDelayS);
}

}  // namespace kelpie
