#pragma once

// The rules for space that no sensor has shown to be free, which the gate and the behaviours share.
// Points are in the robot's frame.

#include <optional>
#include <span>

#include "behaviors/drive/fence.hpp"
#include "schemas/geometry/body.hpp"

namespace kelpie {

// The edge of the unseen needs no room for noise, only enough that the robot never stands in it.
inline constexpr double kUnseenMarginM = 0.005;

// Unseen ground is marked one cell in from its edge.
inline constexpr double kUnseenGroundMarginM = 0.1;

// Of the robot's centre. Routes keep further off, so that the gate leaves them be.
inline double FenceMarginM(const Body& body) { return body.width_m / 4; }

// Whether the tracks run in opposite directions.
inline bool IsPivot(const Body& body, Twist twist) {
  return std::abs(twist.speed_mps) < std::abs(twist.turn_radps) * body.width_m / 2;
}

// Whether the robot cannot drive ahead, to see what is beside its tail, and keep room to turn.
// Only then may it turn into the unseen, at a crawl.
bool IsBoxedIn(const Body& body, std::span<const Vec2> obstacles, std::span<const Vec2> unseen,
               const std::optional<Fence>& fence);

// `twist`, slowed along its curve until no part of the outline moves faster than `speed_mps`.
Twist SlowedTo(const Body& body, Twist twist, double speed_mps);

// How far the robot can go, forward or in reverse as `twist` does, before its outline is within
// `radius_m` of one of the points. Zero where it is, and infinity where none is in its lane.
double RunToM(const Body& body, Twist twist, std::span<const Vec2> points, double radius_m);

// The speed from which a base that takes `lag_s` to obey is down to `final_mps` after `run_m`.
double ApproachSpeedMps(const Body& body, double run_m, double lag_s, double final_mps);

}  // namespace kelpie
