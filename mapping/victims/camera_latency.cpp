#include "mapping/victims/internal/camera_latency.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {
namespace {

constexpr double kJitterS = 0.012;

}  // namespace

void CameraLatency::Add(const HeatCues& cues, const ViewFinder& views) {
  constexpr double kNextPictureS = 0.3;
  constexpr double kParallaxRad = 0.02;  // Between two pictures, from the robot's own advance.
  constexpr double kDriftS2 = 1e-7;
  constexpr double kLongestS = 0.3;
  const auto region = std::ranges::max_element(cues.regions, {}, &WarmRegion::pixels);
  std::optional<Spot> spot;
  if (region != cues.regions.end() && !region->clipped) {
    spot = {cues.stamp_s, {region->centre_x, region->centre_y}, region->pixels};
  }
  const std::optional<Spot> last = std::exchange(last_, spot);
  if (!spot || !last || std::abs(spot->stamp_s - last->stamp_s) > kNextPictureS ||
      std::max(spot->pixels, last->pixels) > 2 * std::min(spot->pixels, last->pixels)) {
    return;
  }
  const Camera::Optics optics{cues.width, cues.height, cues.horizontal_fov_rad};
  const std::optional<View> before = views.At(last->stamp_s - latency_s_, optics);
  const std::optional<View> after = views.At(spot->stamp_s - latency_s_, optics);
  if (!before || !after) return;

  const double moved_rad = WrapAngle(Bearing(after->camera.RayThrough(spot->pixel).xy()) -
                                     Bearing(before->camera.RayThrough(last->pixel).xy()));
  const double change_radps = after->pan_radps - before->pan_radps;
  const double noise_rad2 = kParallaxRad * kParallaxRad +
                            std::pow(kJitterS * Length({before->pan_radps, after->pan_radps}), 2);
  variance_s2_ += kDriftS2;
  const double expected_rad2 = change_radps * change_radps * variance_s2_ + noise_rad2;
  if (moved_rad * moved_rad > 16 * expected_rad2) return;  // Another thing, or one that walks.
  const double gain = change_radps * variance_s2_ / expected_rad2;
  latency_s_ = std::clamp(latency_s_ + gain * moved_rad, -kLongestS / 3, kLongestS);
  variance_s2_ *= 1 - gain * change_radps;
}

double CameraLatency::ErrorS() const { return std::sqrt(variance_s2_ + kJitterS * kJitterS); }

}  // namespace kelpie
