#include "mapping/victims/internal/camera_latency.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {
namespace {

constexpr double kJitterS = 0.012;

bool AreAlike(int pixels, int other_pixels) {
  return std::max(pixels, other_pixels) <= 2 * std::min(pixels, other_pixels);
}

}  // namespace

void CameraLatency::Add(const HeatCues& cues, const ViewFinder& views) {
  constexpr double kNextPictureS = 0.3;
  const auto region = std::ranges::max_element(cues.regions, {}, &WarmRegion::pixels);
  const auto is_alike = [&](const WarmRegion& other) {
    return AreAlike(other.pixels, region->pixels);
  };
  std::optional<Spot> spot;
  // Two things of one size would be taken for one that has jumped.
  if (std::ranges::count_if(cues.regions, is_alike) == 1 && !region->clipped) {
    spot = {cues.stamp_s, {region->centre_x, region->centre_y}, region->pixels};
  }
  const std::optional<Spot> last = std::exchange(last_, spot);
  if (!spot || !last || std::abs(spot->stamp_s - last->stamp_s) > kNextPictureS ||
      !AreAlike(spot->pixels, last->pixels)) {
    return;
  }
  const Camera::Optics optics{cues.width, cues.height, cues.horizontal_fov_rad};
  const std::optional<View> before = views.At(last->stamp_s - latency_s_, optics);
  const std::optional<View> after = views.At(spot->stamp_s - latency_s_, optics);
  if (!before || !after) return;

  const double moved_rad = WrapAngle(Bearing(after->camera.RayThrough(spot->pixel).xy()) -
                                     Bearing(before->camera.RayThrough(last->pixel).xy()));
  Update(moved_rad, before->pan_radps, after->pan_radps);
}

void CameraLatency::Update(double moved_rad, double before_radps, double after_radps) {
  constexpr double kParallaxRad = 0.02;  // Between two pictures, from the robot's own advance.
  constexpr double kDriftS2 = 1e-7;
  constexpr double kLongestS = 0.3;
  const double change_radps = after_radps - before_radps;
  const double noise_rad2 =
      kParallaxRad * kParallaxRad + std::pow(kJitterS * Length({before_radps, after_radps}), 2);
  variance_s2_ += kDriftS2;
  const auto expected_rad2 = [&](double variance_s2) {
    return change_radps * change_radps * variance_s2 + noise_rad2;
  };
  const auto is_outlier = [&](double variance_s2) {
    return moved_rad * moved_rad > 16 * expected_rad2(variance_s2);
  };
  if (is_outlier(kPriorS2)) return;  // Another thing, or one that walks.
  // Covariance inflation, or an estimate that began wrong would reject all that could correct it.
  if (is_outlier(variance_s2_)) {
    variance_s2_ *= 2;
    return;
  }
  const double gain = change_radps * variance_s2_ / expected_rad2(variance_s2_);
  latency_s_ = std::clamp(latency_s_ + gain * moved_rad, -kLongestS / 3, kLongestS);
  variance_s2_ *= 1 - gain * change_radps;
}

double CameraLatency::ErrorS() const { return std::sqrt(variance_s2_ + kJitterS * kJitterS); }

}  // namespace kelpie
