#include "schemas/messages/soundness.hpp"

#include <algorithm>

#include "schemas/messages/terrain.hpp"

namespace kelpie::msg {
namespace {

constexpr double kMaxCoordinateM = 1e7;  // Far beyond any building, and still a valid cell index.
constexpr std::size_t kMaxNoteBytes = 4000;
constexpr std::size_t kMaxCorners = 256;

template <class... Numbers>
bool Finite(Numbers... numbers) {
  return (std::isfinite(numbers) && ...);
}

bool IsPlace(kelpie::Vec2 point) { return Length(point) < kMaxCoordinateM; }
bool IsPose(const kelpie::Pose2& pose) { return IsPlace(pose.position()) && Finite(pose.yaw); }

bool HasArea(std::size_t count, int width, int height) {
  return width >= 0 && height >= 0 && count == static_cast<std::size_t>(width) * height;
}

template <class... Layers>
bool Fills(const kelpie::GridFrame& frame, const Layers&... layers) {
  return (HasArea(layers.size(), frame.width, frame.height) && ...) && Finite(frame.resolution_m) &&
         frame.resolution_m > 0 && IsPlace(frame.origin);
}

}  // namespace

bool IsSound(const LaserScanT& scan) {
  const kelpie::Mount& mount = scan.mount;
  return scan.ranges_m.size() <= kMaxBeams && IsPlace(mount.position()) &&
         Finite(scan.stamp_s, scan.sweep_s, scan.angle_min_rad, scan.angle_increment_rad,
                scan.range_min_m, scan.range_max_m, mount.z, mount.roll, mount.pitch, mount.yaw);
}

bool IsSound(const OdometryT& odometry) {
  return IsPose(odometry.pose) &&
         Finite(odometry.stamp_s, odometry.twist.speed_mps, odometry.twist.turn_radps);
}

bool IsSound(const AttitudeT& attitude) {
  return Finite(attitude.stamp_s, attitude.roll_rad, attitude.pitch_rad, attitude.yaw_rad);
}

bool IsSound(const HeadStateT& head) {
  return IsPlace(head.position.xy()) &&
         Finite(head.stamp_s, head.position.z, head.pan_rad, head.tilt_rad);
}

bool IsSound(const BaseCommandT& command) {
  return Finite(command.twist.speed_mps, command.twist.turn_radps, command.flipper_rate);
}

bool IsSound(const HeadCommandT& command) { return Finite(command.pan_rad, command.tilt_rad); }

bool IsSound(const ThermalImageT& image) {
  return HasArea(image.centikelvin.size(), image.width, image.height) &&
         Finite(image.stamp_s, image.horizontal_fov_rad);
}

bool IsSound(const GridT& grid) {
  return Fills(grid.frame, grid.cells) && IsPose(grid.map_from_local);
}

bool IsSound(const PoseFixT& fix) {
  return Finite(fix.stamp_s) && IsPose(fix.local) && IsPose(fix.map_from_local) &&
         IsPose(fix.odometry);
}

bool IsSound(const CorrectionsT& corrections) {
  return std::ranges::all_of(corrections.map_from_local, [](const kelpie::StampedPose& correction) {
    return Finite(correction.stamp_s) && IsPose(correction.pose);
  });
}

bool IsSound(const JoystickT& joystick) {
  return Finite(joystick.twist.speed_mps, joystick.twist.turn_radps, joystick.pan_rate,
                joystick.tilt_rate, joystick.flipper_rate);
}

bool IsSound(const OperatorCommandT& command) {
  return command.order <= Order::home && IsPlace(command.goal);
}

bool IsSound(const AnnotationCommandT& command) {
  return command.kind <= AnnotationKind::remove_keep_out && command.text.size() <= kMaxNoteBytes &&
         command.points.size() <= kMaxCorners && std::ranges::all_of(command.points, IsPlace);
}

bool IsSound(const DepthImageT& image) {
  return HasArea(image.millimetres.size(), image.width, image.height) &&
         Finite(image.stamp_s, image.range_max_m) && image.horizontal_fov_rad > 0.01 &&
         image.horizontal_fov_rad < 3;
}

bool IsSound(const GimbalStateT& gimbal) {
  return Finite(gimbal.stamp_s, gimbal.roll_rad, gimbal.pitch_rad, gimbal.max_angle_rad);
}

bool IsSound(const GimbalCommandT& command) {
  return Finite(command.roll_radps, command.pitch_radps);
}

bool IsSound(const ElevationT& elevation) { return Finite(elevation.stamp_s, elevation.height_m); }

bool IsSound(const TerrainMapT& terrain) {
  return Fills(terrain.frame, terrain.kinds, terrain.heights_cm, terrain.ceilings_cm);
}

bool IsSound(const FootingT& footing) {
  return Fills(footing.frame, footing.marks, footing.steps_cm) && Finite(footing.stamp_s) &&
         IsPose(footing.odometry_from_map);
}

bool IsSound(const PointCloudT& cloud) {
  return cloud.positions_m.size() == 3 * cloud.centikelvin.size() &&
         cloud.colors.size() == cloud.positions_m.size();
}

}  // namespace kelpie::msg
