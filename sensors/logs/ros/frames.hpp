#pragma once

#include <map>
#include <optional>

#include "sensors/logs/ros/messages.hpp"

namespace kelpie::ros {

// The tree of frames that /tf and /tf_static describe, with each joint as it was first seen.
class Frames {
 public:
  void Add(const Transform& transform) { joints_.try_emplace(transform.child, transform); }

  // `frame`, its parent, and so on up to the root.
  std::vector<std::string> Ancestry(const std::string& frame) const;

  // Nothing where the two are not connected.
  std::optional<Mount> MountOf(const std::string& sensor, const std::string& base) const;

 private:
  std::map<std::string, Transform> joints_;  // By child.
};

Mount ToMount(Vec3 translation, Quaternion rotation);

// How the base stands, given how a sensor on it does. The position is nil.
Mount BaseOrientation(Quaternion sensor, const Mount& mount);

// The base's up, as a unit vector in the sensor's frame.
Vec3 UpIn(const Mount& mount);

}  // namespace kelpie::ros
