#pragma once

// The conversions that generated code calls, so that messages hold our own geometry types.

#include "schemas/geometry/grid_frame.hpp"
#include "schemas/geometry/pose.hpp"

namespace kelpie::msg {
struct GridFrame;
struct Mount;
struct Pose2;
struct StampedPose;
struct Twist;
struct Vec2;
struct Vec3;
}  // namespace kelpie::msg

namespace flatbuffers {
kelpie::msg::GridFrame Pack(const kelpie::GridFrame& value);
kelpie::GridFrame UnPack(const kelpie::msg::GridFrame& wire);
kelpie::msg::Mount Pack(const kelpie::Mount& value);
kelpie::Mount UnPack(const kelpie::msg::Mount& wire);
kelpie::msg::Pose2 Pack(const kelpie::Pose2& value);
kelpie::Pose2 UnPack(const kelpie::msg::Pose2& wire);
kelpie::msg::StampedPose Pack(const kelpie::StampedPose& value);
kelpie::StampedPose UnPack(const kelpie::msg::StampedPose& wire);
kelpie::msg::Twist Pack(const kelpie::Twist& value);
kelpie::Twist UnPack(const kelpie::msg::Twist& wire);
kelpie::msg::Vec2 Pack(const kelpie::Vec2& value);
kelpie::Vec2 UnPack(const kelpie::msg::Vec2& wire);
kelpie::msg::Vec3 Pack(const kelpie::Vec3& value);
kelpie::Vec3 UnPack(const kelpie::msg::Vec3& wire);
}  // namespace flatbuffers
