#pragma once

#include <bitset>
#include <optional>

#include "schemas/geometry/camera.hpp"
#include "sensors/sim/scene.hpp"

namespace kelpie {

// How a square patch on a wall appears to a camera, with what walls, terrain and props hide of it.
class PatchView {
 public:
  // The pixels that may show it, with right and bottom excluded. Empty where it is out of sight.
  struct Box {
    int left = 0;
    int top = 0;
    int right = 0;
    int bottom = 0;
  };

  PatchView(const Arena& arena, const Camera& camera, const WallPatch& patch);  // Ignores props.
  PatchView(const Scene& scene, Scene::Band band, const Camera& camera, const WallPatch& patch);

  const Box& box() const { return box_; }

  // The spot of the patch that a point of the picture shows: x from -1 to 1 towards the right of
  // someone who faces it, and y likewise upwards.
  std::optional<Vec2> SpotAt(Vec2 pixel) const;

 private:
  static constexpr int kStrips = 32;

  Box Bounds() const;

  const Terrain* terrain_;
  Camera camera_;
  WallPatch patch_;
  Vec2 facing_;
  Box box_;
  std::bitset<kStrips> strip_shows_;
  const Scene* scene_ = nullptr;
  Scene::Band band_ = Scene::Band::visible;
};

}  // namespace kelpie
