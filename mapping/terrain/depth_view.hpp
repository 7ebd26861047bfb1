#pragma once

#include <memory>
#include <vector>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// A depth image with the pose from which it was taken.
struct DepthView {
  std::shared_ptr<const DepthImage> image;
  Camera camera;

  static Camera::Optics OpticsOf(const DepthImage& image) {
    return {image.width, image.height, image.horizontal_fov_rad};
  }

  // What every `stride`th pixel of every `stride`th row shows.
  std::vector<Vec3> Points(int stride = 1) const;

  // How far the nearest surface that shows within `radius_px` of a point lies behind that point:
  // negative where it is in front, infinity where none is in range. Nothing out of view or range.
  std::optional<double> RoomBehindM(Vec3 point, int radius_px = 0) const;

  // How far a ray from another eye goes, along the unit vector `direction`, to a surface that the
  // image shows. Nothing where it meets none, or passes behind one.
  std::optional<double> CastRay(Vec3 from, Vec3 direction) const;
};

}  // namespace kelpie
