#pragma once

#include <optional>

#include "schemas/geometry/space.hpp"

namespace kelpie {

// A pinhole camera on a pan-tilt head. Pixel coordinates start at the picture's top left corner, so
// the first pixel's centre is (0.5, 0.5).
class Camera {
 public:
  struct Optics {
    int width = 0;
    int height = 0;
    double horizontal_fov_rad = 0;
  };

  // `pose` looks along its forward axis.
  Camera(Optics optics, const Pose3& pose)
      : optics_(optics),
        focal_px_(optics.width / (2 * std::tan(optics.horizontal_fov_rad / 2))),
        pose_(pose) {}

  // `head` is the camera's place on the robot.
  Camera(Optics optics, const Pose2& robot, Vec3 head, double pan_rad, double tilt_rad,
         const Stance& stance = {})
      : Camera(optics, Pose3::Of(robot, stance) *
                           Pose3::Of(Mount{head.x, head.y, head.z, 0, -tilt_rad, pan_rad})) {}

  const Optics& optics() const { return optics_; }
  const Pose3& pose() const { return pose_; }
  double focal_px() const { return focal_px_; }
  Vec2 eye() const { return pose_.origin.xy(); }
  double height_m() const { return pose_.origin.z; }
  Vec2 heading() const { return 1 / Length(pose_.forward.xy()) * pose_.forward.xy(); }

  // Where a point falls on the picture's plane, which may be outside it. Nothing behind the camera.
  std::optional<Vec2> Project(Vec3 point) const {
    const Vec3 seen = pose_.Inward(point);
    if (seen.x < 1e-3) return std::nullopt;
    return Vec2{optics_.width / 2.0 - focal_px_ * seen.y / seen.x,
                optics_.height / 2.0 - focal_px_ * seen.z / seen.x};
  }

  // Whether a point falls at least `margin_px` inside the picture. Walls are the caller's concern.
  bool Frames(Vec3 point, double margin_px = 0) const {
    const std::optional<Vec2> pixel = Project(point);
    return pixel && pixel->x >= margin_px && pixel->x <= optics_.width - margin_px &&
           pixel->y >= margin_px && pixel->y <= optics_.height - margin_px;
  }

  // The direction in which a pixel looks. It reaches focal_px() along the optical axis.
  Vec3 RayThrough(Vec2 pixel) const {
    return pose_.Turn({focal_px_, optics_.width / 2.0 - pixel.x, optics_.height / 2.0 - pixel.y});
  }

 private:
  Optics optics_;
  double focal_px_;
  Pose3 pose_;
};

}  // namespace kelpie
