#pragma once

#include <optional>

#include "schemas/geometry/pose.hpp"

namespace kelpie {

// A pinhole camera, upright on a pan-tilt head. Pixel coordinates start at the picture's top left
// corner, so the first pixel's centre is (0.5, 0.5).
class Camera {
 public:
  struct Optics {
    int width = 0;
    int height = 0;
    double horizontal_fov_rad = 0;
  };

  // `head` is the camera's place on the robot.
  Camera(Optics optics, const Pose2& robot, Vec3 head, double pan_rad, double tilt_rad)
      : optics_(optics),
        focal_px_(optics.width / (2 * std::tan(optics.horizontal_fov_rad / 2))),
        eye_(robot * head.xy()),
        height_m_(head.z),
        heading_(Direction(robot.yaw + pan_rad)),
        tilt_(Direction(tilt_rad)) {}

  const Optics& optics() const { return optics_; }
  double focal_px() const { return focal_px_; }
  Vec2 eye() const { return eye_; }
  double height_m() const { return height_m_; }
  Vec2 heading() const { return heading_; }

  // Where a point falls on the picture's plane, which may be outside it. Nothing behind the camera.
  std::optional<Vec2> Project(Vec3 point) const {
    const Vec2 offset = point.xy() - eye_;
    const Vec2 in_profile{Dot(offset, heading_), point.z - height_m_};
    const double depth_m = Dot(in_profile, tilt_);
    if (depth_m < 1e-3) return std::nullopt;
    return Vec2{optics_.width / 2.0 - focal_px_ * Cross(heading_, offset) / depth_m,
                optics_.height / 2.0 - focal_px_ * Cross(tilt_, in_profile) / depth_m};
  }

  // Whether a point falls at least `margin_px` inside the picture. Walls are the caller's concern.
  bool Frames(Vec3 point, double margin_px = 0) const {
    const std::optional<Vec2> pixel = Project(point);
    return pixel && pixel->x >= margin_px && pixel->x <= optics_.width - margin_px &&
           pixel->y >= margin_px && pixel->y <= optics_.height - margin_px;
  }

  // The direction in which a pixel looks; not of unit length.
  Vec3 RayThrough(Vec2 pixel) const {
    const Vec2 in_profile = Rotate({focal_px_, optics_.height / 2.0 - pixel.y}, tilt_);
    const Vec2 level = Rotate({in_profile.x, optics_.width / 2.0 - pixel.x}, heading_);
    return {level.x, level.y, in_profile.y};
  }

 private:
  Optics optics_;
  double focal_px_;
  Vec2 eye_;
  double height_m_;
  Vec2 heading_;
  Vec2 tilt_;
};

}  // namespace kelpie
