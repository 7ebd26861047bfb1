#include "sensors/sim/patch_view.hpp"

#include "sensors/sim/sight.hpp"

namespace kelpie {

PatchView::PatchView(const Arena& arena, const Camera& camera, const WallPatch& patch)
    : terrain_(&arena.terrain), camera_(camera), patch_(patch), facing_(Direction(patch.yaw)) {
  const Box bounds = Bounds();
  if (bounds.left >= bounds.right || bounds.top >= bounds.bottom) return;
  for (int strip = 0; strip < kStrips; ++strip) {
    const double across_m = patch.size_m * ((strip + 0.5) / kStrips - 0.5);
    strip_shows_[strip] = ShowsFrom(arena, patch, across_m, camera.eye());
  }
  if (strip_shows_.any()) box_ = bounds;
}

PatchView::PatchView(const Scene& scene, Scene::Band band, const Camera& camera,
                     const WallPatch& patch)
    : PatchView(scene.arena(), camera, patch) {
  scene_ = &scene;
  band_ = band;
}

PatchView::Box PatchView::Bounds() const {
  const Vec2 size{1.0 * camera_.optics().width, 1.0 * camera_.optics().height};
  Vec2 low = size;
  Vec2 high;
  int corners_ahead = 0;
  for (const Vec2 corner : {Vec2{-0.5, -0.5}, Vec2{-0.5, 0.5}, Vec2{0.5, -0.5}, Vec2{0.5, 0.5}}) {
    const Vec2 place = patch_.centre.xy() + Rotate({0, corner.x * patch_.size_m}, facing_);
    const auto pixel =
        camera_.Project({place.x, place.y, patch_.centre.z + corner.y * patch_.size_m});
    if (!pixel) continue;
    ++corners_ahead;
    low = {std::clamp(pixel->x, 0.0, low.x), std::clamp(pixel->y, 0.0, low.y)};
    high = {std::clamp(pixel->x, high.x, size.x), std::clamp(pixel->y, high.y, size.y)};
  }
  if (corners_ahead > 0 && corners_ahead < 4) {  // It runs past the camera, so it may be anywhere.
    low = {};
    high = size;
  }
  return {static_cast<int>(low.x), static_cast<int>(low.y), static_cast<int>(std::ceil(high.x)),
          static_cast<int>(std::ceil(high.y))};
}

std::optional<Vec2> PatchView::SpotAt(Vec2 pixel) const {
  const Vec3 ray = camera_.RayThrough(pixel);
  const double closing = Dot(ray.xy(), facing_);
  if (closing >= 0) return std::nullopt;
  const Vec2 eye = camera_.eye() - patch_.centre.xy();
  const double reach = -Dot(eye, facing_) / closing;
  const Vec2 spot = 2 / patch_.size_m *
                    Vec2{Cross(facing_, eye + reach * ray.xy()),
                         camera_.height_m() + reach * ray.z - patch_.centre.z};
  if (std::abs(spot.x) >= 1 || std::abs(spot.y) >= 1) return std::nullopt;
  if (!strip_shows_[static_cast<int>((spot.x + 1) / 2 * kStrips) % kStrips]) return std::nullopt;
  constexpr double kProudM = 0.03;  // So that a patch on a block's face shows.
  const double before = reach + kProudM / closing;
  const Vec3 from = camera_.pose().origin;
  if (terrain_->CastRay(from, ray) < before) return std::nullopt;
  if (scene_ != nullptr && scene_->Hides(from, ray, before, band_)) return std::nullopt;
  return spot;
}

}  // namespace kelpie
