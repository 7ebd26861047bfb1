#include "behaviors/drive/fence.hpp"

#include <algorithm>

#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

// Negative inside.
double DistanceToZoneM(const KeepOutZone& zone, Vec2 point) {
  // Floats keep their accuracy only near the origin, so the point is put there.
  std::vector<cv::Point2f> outline;
  outline.reserve(zone.corners.size());
  for (const Vec2 corner : zone.corners) {
    outline.emplace_back(corner.x - point.x, corner.y - point.y);
  }
  return -cv::pointPolygonTest(outline, {0, 0}, /*measureDist=*/true);
}

}  // namespace

Fence::Fence(std::span<const KeepOutZone> zones, const StampedPose& robot_in_map)
    : robot_(robot_in_map) {
  std::ranges::copy_if(zones, std::back_inserter(zones_), [&](const KeepOutZone& zone) {
    return !zone.corners.empty() && DistanceToZoneM(zone, robot_.pose.position()) > 0;
  });
}

bool Fence::Bars(Vec2 end, double margin_m) const {
  constexpr double kCreepM = 1e-4;  // A turn on the spot moves the centre by rounding alone.
  return std::ranges::any_of(zones_, [&](const KeepOutZone& zone) {
    const double now_m = DistanceToZoneM(zone, robot_.pose.position());
    return DistanceToZoneM(zone, robot_.pose * end) < std::min(margin_m, now_m - kCreepM);
  });
}

}  // namespace kelpie
