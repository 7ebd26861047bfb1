#include "mapping/coverage/internal/unexplained_warmth.hpp"

#include <algorithm>

namespace kelpie {
namespace {

// A heater reads as cool as a person only while it is too small to be resolved, and nothing shines
// through the wall that it is on. The operator's verdict is of a place, whatever its face.
bool CanBeSource(const Victim& find, const WarmRegion& region, Vec2 eye) {
  if (find.state == VictimState::possible) return false;
  if (find.reviewed) return true;
  return Dot(Direction(find.facing_rad), eye - find.position.xy()) > 0 &&
         (find.state == VictimState::confirmed || !region.resolved);
}

}  // namespace

bool ShowsUnexplainedWarmth(const View& view, const HeatCues& cues, std::span<const Victim> finds,
                            Vec2 place) {
  constexpr double kAsideRad = Radians(4);  // What a picture's bearing can be off by.
  constexpr double kAtTheFindM = 0.6;
  const std::optional<Vec2> pixel = view.camera.Project(AtHeight(place, view.camera.height_m()));
  if (!pixel) return false;
  const double aside_px = kAsideRad * view.camera.focal_px();
  return std::ranges::any_of(cues.regions, [&](const WarmRegion& region) {
    const auto explains = [&](const Victim& find) {
      return Distance(find.position.xy(), place) < kAtTheFindM &&
             CanBeSource(find, region, view.camera.eye());
    };
    return region.warmth != Warmth::hot && pixel->x > region.left - aside_px &&
           pixel->x < region.left + region.width + aside_px &&
           std::ranges::none_of(finds, explains);
  });
}

}  // namespace kelpie
