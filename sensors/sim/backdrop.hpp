#pragma once

#include "schemas/geometry/camera.hpp"
#include "sensors/sim/canvas.hpp"
#include "sensors/sim/scene.hpp"

namespace kelpie {

// Fills the canvas with the walls, ground and ceiling, at half the camera's resolution or less.
void DrawBackdrop(const Arena& arena, const Camera& camera, Canvas& canvas);
// The same with the props.
void DrawBackdrop(const Scene& scene, const Camera& camera, Canvas& canvas);

// The share of full light that comes back from this far: the robot carries the only good lamp.
constexpr double LightAt(double range_m) { return 0.35 + 0.65 / (1 + 0.25 * range_m); }

}  // namespace kelpie
