#include "schemas/messages/native_geometry.hpp"

#include "geometry_generated.h"

namespace flatbuffers {

namespace msg = kelpie::msg;

msg::Vec2 Pack(const kelpie::Vec2& value) { return {value.x, value.y}; }
kelpie::Vec2 UnPack(const msg::Vec2& wire) { return {wire.x(), wire.y()}; }

msg::Vec3 Pack(const kelpie::Vec3& value) { return {value.x, value.y, value.z}; }
kelpie::Vec3 UnPack(const msg::Vec3& wire) { return {wire.x(), wire.y(), wire.z()}; }

msg::Pose2 Pack(const kelpie::Pose2& value) { return {value.x, value.y, value.yaw}; }
kelpie::Pose2 UnPack(const msg::Pose2& wire) { return {wire.x(), wire.y(), wire.yaw()}; }

msg::StampedPose Pack(const kelpie::StampedPose& value) {
  return {value.stamp_s, Pack(value.pose)};
}
kelpie::StampedPose UnPack(const msg::StampedPose& wire) {
  return {wire.stamp_s(), UnPack(wire.pose())};
}

msg::Twist Pack(const kelpie::Twist& value) { return {value.speed_mps, value.turn_radps}; }
kelpie::Twist UnPack(const msg::Twist& wire) { return {wire.speed_mps(), wire.turn_radps()}; }

msg::Mount Pack(const kelpie::Mount& value) {
  return {value.x, value.y, value.z, value.roll, value.pitch, value.yaw};
}
kelpie::Mount UnPack(const msg::Mount& wire) {
  return {wire.x(), wire.y(), wire.z(), wire.roll(), wire.pitch(), wire.yaw()};
}

msg::GridFrame Pack(const kelpie::GridFrame& value) {
  return {Pack(value.origin), value.resolution_m, value.width, value.height};
}
kelpie::GridFrame UnPack(const msg::GridFrame& wire) {
  return {UnPack(wire.origin()), wire.resolution_m(), wire.width(), wire.height()};
}

}  // namespace flatbuffers
