#include "sensors/logs/ros/frames.hpp"

#include <algorithm>

#include <Eigen/Geometry>

namespace kelpie::ros {
namespace {

Eigen::Isometry3d ToIsometry(Vec3 translation, Quaternion rotation) {
  return Eigen::Translation3d(translation.x, translation.y, translation.z) *
         Eigen::Quaterniond(rotation.w, rotation.x, rotation.y, rotation.z).normalized();
}

Eigen::Quaterniond RotationOf(const Mount& mount) {
  return Eigen::AngleAxisd(mount.yaw, Eigen::Vector3d::UnitZ()) *
         Eigen::AngleAxisd(mount.pitch, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd(mount.roll, Eigen::Vector3d::UnitX());
}

Mount FromIsometry(const Eigen::Isometry3d& pose) {
  return {.x = pose(0, 3),
          .y = pose(1, 3),
          .z = pose(2, 3),
          .roll = std::atan2(pose(2, 1), pose(2, 2)),
          .pitch = std::asin(std::clamp(-pose(2, 0), -1.0, 1.0)),
          .yaw = std::atan2(pose(1, 0), pose(0, 0))};
}

}  // namespace

std::vector<std::string> Frames::Ancestry(const std::string& frame) const {
  std::vector<std::string> line{frame};
  // The bound ends a loop, which a faulty tree may have.
  while (joints_.contains(line.back()) && line.size() <= joints_.size()) {
    line.push_back(joints_.at(line.back()).header.frame);
  }
  return line;
}

std::optional<Mount> Frames::MountOf(const std::string& sensor, const std::string& base) const {
  const std::vector<std::string> above_sensor = Ancestry(sensor);
  const auto common = std::ranges::find_first_of(above_sensor, Ancestry(base));
  if (common == above_sensor.end()) return std::nullopt;
  const auto in_common = [&](std::string frame) {
    Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
    while (frame != *common) {
      const Transform& joint = joints_.at(frame);
      pose = ToIsometry(joint.translation, joint.rotation) * pose;
      frame = joint.header.frame;
    }
    return pose;
  };
  return FromIsometry(in_common(base).inverse() * in_common(sensor));
}

Mount ToMount(Vec3 translation, Quaternion rotation) {
  return FromIsometry(ToIsometry(translation, rotation));
}

Mount BaseOrientation(Quaternion sensor, const Mount& mount) {
  return FromIsometry(ToIsometry({}, sensor) * RotationOf(mount).inverse());
}

Vec3 UpIn(const Mount& mount) {
  const Eigen::Vector3d up = RotationOf(mount).inverse() * Eigen::Vector3d::UnitZ();
  return {up.x(), up.y(), up.z()};
}

}  // namespace kelpie::ros
