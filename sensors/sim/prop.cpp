#include "sensors/sim/prop.hpp"

namespace kelpie {

bool Prop::Overlaps(const Body& body, const Pose2& pose) const {
  const Vec2 half{length_m / 2, width_m / 2};
  const Vec2 apart = centre.position() - pose.position();
  const double reach_m = half.x + half.y + (body.length_m + body.width_m) / 2;
  if (Dot(apart, apart) > reach_m * reach_m) return false;

  const Pose2 seen = Between(pose, centre);
  if (shape == Shape::cylinder) return body.GapM(seen.position()) < half.x;
  // The separating axis test, on the sides of each rectangle in turn.
  const Vec2 turn{std::abs(std::cos(seen.yaw)), std::abs(std::sin(seen.yaw))};
  const auto separates = [turn](Vec2 offset, Vec2 own, Vec2 other) {
    return std::abs(offset.x) >= own.x + turn.x * other.x + turn.y * other.y ||
           std::abs(offset.y) >= own.y + turn.y * other.x + turn.x * other.y;
  };
  const Vec2 half_body{body.length_m / 2, body.width_m / 2};
  return !separates(seen.position(), half_body, half) &&
         !separates(Inverse(seen).position(), half, half_body);
}

}  // namespace kelpie
