#include "mapping/victims/clue.hpp"

namespace kelpie {
namespace {

template <class Region>
Clue::Shape ShapeOf(const Camera& camera, const Region& region, const Sighting& farthest) {
  constexpr double kStandingM = 1.1;  // Someone who sits is less tall.
  constexpr double kMostOfALegM = 0.75;
  const bool lacks_top = region.top <= 0;
  const bool lacks_bottom = region.top + region.height >= camera.optics().height;
  const double range_m = farthest.at_corner ? farthest.farthest_m : farthest.range_m;
  const double height_m = region.height * range_m / camera.focal_px();
  if (!lacks_top && !lacks_bottom) {
    return height_m > kStandingM && region.height > region.width ? Clue::Shape::figure
                                                                 : Clue::Shape::whole;
  }
  const bool may_stand =
      height_m > kMostOfALegM || (lacks_top && (lacks_bottom || farthest.on_floor));
  return may_stand ? Clue::Shape::figure : Clue::Shape::cut;
}

template <class Region>
std::vector<Clue> Place(const View& view, const Region& region, Clue clue) {
  const Camera& camera = view.camera;
  const auto sightings = PlaceOnMap(view, {region.centre_x, region.centre_y}, region.width);
  if (sightings.empty()) return {};
  clue.stamp_s = view.stamp_s;
  clue.eye = {camera.eye().x, camera.eye().y, camera.height_m()};
  clue.shape = ShapeOf(camera, region, sightings.front());
  clue.pose_uncertainty_m = view.uncertainty_m + view.uncertainty_rad * sightings.front().range_m;
  clue.extent_m =
      std::max(region.width, region.height) * sightings.front().range_m / camera.focal_px();
  std::vector<Clue> clues(sightings.size(), clue);
  for (std::size_t i = 0; i < clues.size(); ++i) clues[i].sighting = sightings[i];
  return clues;
}

}  // namespace

std::vector<Clue> CluesOf(const View& view, const WarmRegion& region) {
  return Place(view, region, {.sense = Clue::Sense::heat, .heat = region});
}

std::vector<Clue> CluesOf(const View& view, const MovingRegion& region) {
  return Place(view, region, {.sense = Clue::Sense::movement});
}

}  // namespace kelpie
