#include "mapping/terrain/depth_view.hpp"

namespace kelpie {

std::vector<Vec3> DepthView::Points(int stride) const {
  std::vector<Vec3> points;
  points.reserve(image->millimetres.size() / (stride * stride));
  const double per_mm = 1e-3 / camera.focal_px();
  for (int y = stride / 2; y < image->height; y += stride) {
    for (int x = stride / 2; x < image->width; x += stride) {
      const std::uint16_t depth_mm = image->millimetres[y * image->width + x];
      if (depth_mm == kDepthFailed || depth_mm == kDepthBeyondRange) continue;
      points.push_back(camera.pose().origin +
                       depth_mm * per_mm * camera.RayThrough({x + 0.5, y + 0.5}));
    }
  }
  return points;
}

std::optional<double> DepthView::RoomBehindM(Vec3 point, int radius_px) const {
  const Vec3 seen = camera.pose().Inward(point);
  if (seen.x < 1e-3 || Dot3(seen, seen) > image->range_max_m * image->range_max_m) {
    return std::nullopt;
  }
  const double scale = camera.focal_px() / seen.x;
  const Vec2 pixel{image->width / 2.0 - scale * seen.y, image->height / 2.0 - scale * seen.z};
  if (pixel.x < radius_px || pixel.x >= image->width - radius_px || pixel.y < radius_px ||
      pixel.y >= image->height - radius_px) {
    return std::nullopt;
  }
  std::optional<std::uint16_t> nearest_mm;
  const int centre = static_cast<int>(pixel.y) * image->width + static_cast<int>(pixel.x);
  for (int y = -radius_px; y <= radius_px; ++y) {
    for (int x = -radius_px; x <= radius_px; ++x) {
      const std::uint16_t depth_mm = image->millimetres[centre + y * image->width + x];
      if (depth_mm != kDepthFailed) nearest_mm = std::min(depth_mm, nearest_mm.value_or(depth_mm));
    }
  }
  if (!nearest_mm) return std::nullopt;
  return *nearest_mm == kDepthBeyondRange ? INFINITY : 1e-3 * *nearest_mm - seen.x;
}

std::optional<double> DepthView::CastRay(Vec3 from, Vec3 direction) const {
  constexpr double kStepM = 0.04;
  constexpr double kThicknessM = 0.15;
  for (int step = 2; step * kStepM < image->range_max_m; ++step) {
    const double range_m = step * kStepM;
    const Vec3 point = from + range_m * direction;
    std::optional<double> room_m = RoomBehindM(point);
    if (!room_m) room_m = RoomBehindM(point, 1);  // The pixel may have failed.
    if (!room_m || *room_m > 0) continue;
    if (*room_m < -kThicknessM) break;
    return range_m + std::max(*room_m, -kStepM);
  }
  return std::nullopt;
}

}  // namespace kelpie
