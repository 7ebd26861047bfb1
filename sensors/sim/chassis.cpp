#include "sensors/sim/chassis.hpp"

namespace kelpie {
namespace {

constexpr double kUndersideStepM = 0.05;
constexpr double kLimitSlackM = 0.002;  // An edge of exactly the limit is within it.
constexpr double kRockingRadps = 1.5;
// Uphill the tracks spin on the spot at these slopes. Lowered flippers add their own grip.
constexpr double kSpinningRad = Radians(35);
constexpr double kSpinningOnFlippersRad = Radians(45);
constexpr double kSideSlipShare = 0.2;  // Of the travel, times the side slope.

}  // namespace

Chassis::Chassis(const Terrain& terrain, const Body& body, const Pose2& start)
    : terrain_(terrain), body_(body) {
  const int along = static_cast<int>(std::ceil(body.length_m / kUndersideStepM - 1e-6));
  const int across = static_cast<int>(std::ceil(body.width_m / kUndersideStepM - 1e-6));
  for (int x = 0; x <= along; ++x) {
    for (int y = 0; y <= across; ++y) {
      underside_.push_back(
          {body.length_m * (1.0 * x / along - 0.5), body.width_m * (1.0 * y / across - 0.5)});
    }
  }
  if (!terrain.IsFlat()) actual_ = rest_ = RestAt(start);
}

double Chassis::Grip(double speed_mps) const {
  const double uphill_rad = std::atan(speed_mps < 0 ? -actual_.slope.x : actual_.slope.x);
  const bool lowered = flippers_.length_m > 0 && flippers_.angle_rad < Radians(20);
  const double share = uphill_rad / (lowered ? kSpinningOnFlippersRad : kSpinningRad);
  return std::clamp(1 - share * share * share, 0.0, 1.0);
}

Pose2 Chassis::Slide(const Pose2& pose, Twist twist, double duration_s) const {
  if (actual_.slope == Vec2{}) return Advance(pose, twist, duration_s);
  const double level_mps = twist.speed_mps * Grip(twist.speed_mps) / Length({1, actual_.slope.x});
  const double sideways_m = -kSideSlipShare * actual_.slope.y * std::abs(level_mps) * duration_s;
  return Advance(pose, {level_mps, twist.turn_radps}, duration_s) * Pose2{.y = sideways_m};
}

bool Chassis::IsBlockedAt(const Pose2& pose) const {
  if (terrain_.IsFlat()) return false;
  const Vec2 heading = Direction(pose.yaw);
  return std::ranges::any_of(underside_, [&](Vec2 point) {
    const Vec2 place = pose.position() + Rotate(point, heading);
    const double underside_m = rest_.HeightAt(point);
    return terrain_.HeightAt(place) > underside_m + body_.climb_m + kLimitSlackM ||
           terrain_.HangsIn(AtHeight(place, underside_m), body_.height_m - kLimitSlackM);
  });
}

RestingPlane Chassis::RestAt(const Pose2& pose) const {
  const Vec2 heading = Direction(pose.yaw);
  const auto ground_m = [&](Vec2 point) {
    return terrain_.HeightAt(pose.position() + Rotate(point, heading));
  };
  std::vector<Vec3> ground;
  ground.reserve(underside_.size() + 8);
  for (const Vec2 point : underside_) ground.push_back(AtHeight(point, ground_m(point)));
  if (flippers_.length_m > 0 && flippers_.angle_rad < Radians(60)) {
    for (const double share : {0.25, 0.5, 0.75, 1.0}) {
      const Vec2 reach = share * flippers_.length_m * Direction(flippers_.angle_rad);
      for (const double side : {-0.5, 0.5}) {
        const Vec2 point{-body_.length_m / 2 - reach.x, side * body_.width_m};
        // They are sprung, and fold up against anything that they cannot bear on.
        if (ground_m(point) > rest_.HeightAt(point) + body_.climb_m) continue;
        ground.push_back(AtHeight(point, ground_m(point) - reach.y));
      }
    }
  }
  if (std::ranges::all_of(ground, [&](Vec3 point) { return point.z == ground[0].z; })) {
    return {.height_m = ground[0].z};
  }
  return SetDown(ground);
}

void Chassis::Settle(const Pose2& pose, double speed_mps, const Flippers& flippers,
                     double duration_s) {
  flippers_ = flippers;
  if (overturned() || (terrain_.IsFlat() && flippers.angle_rad >= 0 && actual_.height_m == 0)) {
    return;
  }
  const RestingPlane next = RestAt(pose);
  since_fall_s_ += duration_s;
  NoteFall(next);
  rest_ = next;

  const double to_go = Distance(actual_.slope, rest_.slope);
  const double share = std::min(1.0, kRockingRadps * duration_s / std::max(to_go, 1e-9));
  actual_ = share == 1 ? rest_
                       : RestingPlane{std::lerp(actual_.height_m, rest_.height_m, share),
                                      actual_.slope + share * (rest_.slope - actual_.slope)};

  // The centre of mass has passed over the edge of the tracks.
  if (std::abs(actual_.slope.x) * body_.centre_of_mass_m > body_.length_m / 2 ||
      std::abs(actual_.slope.y) * body_.centre_of_mass_m > body_.width_m / 2) {
    ++mishaps_.tip_overs;
  }
  NoteGrip(speed_mps, duration_s);
}

// A fall is a corner that loses its support and has further to go than the base can take.
void Chassis::NoteFall(const RestingPlane& next) {
  constexpr double kOneFallS = 3;  // The tail follows the nose over the edge.
  const Vec2 turned = rest_.slope - next.slope;
  const double drop_m = rest_.height_m - next.height_m + std::abs(turned.x) * body_.length_m / 2 +
                        std::abs(turned.y) * body_.width_m / 2;
  if (drop_m <= body_.drop_m + kLimitSlackM) return;
  if (since_fall_s_ > kOneFallS) ++mishaps_.falls;
  since_fall_s_ = 0;
}

void Chassis::NoteGrip(double speed_mps, double duration_s) {
  constexpr double kStuckAfterS = 2;
  const double grip = speed_mps == 0 ? 1 : Grip(speed_mps);
  if (!slipping_ && grip < 2.0 / 3) ++mishaps_.slips;
  slipping_ = grip < (slipping_ ? 0.9 : 2.0 / 3);
  const bool was_stuck = spinning_s_ >= kStuckAfterS;
  spinning_s_ = grip < 0.1 ? spinning_s_ + duration_s : 0;
  if (!was_stuck && spinning_s_ >= kStuckAfterS) ++mishaps_.times_stuck;
}

}  // namespace kelpie
