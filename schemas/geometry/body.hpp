#pragma once

#include "schemas/geometry/pose.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

// The size of the robot and what its base can do. It turns about its centre.
struct Body {
  double length_m = 0.5;
  double width_m = 0.5;
  double height_m = 0.6;
  double max_speed_mps = 0.5;
  double max_turn_radps = 1.5;
  double acceleration_mps2 = 1.0;
  double climb_m = 0.13;
  double drop_m = 0.18;
  double centre_of_mass_m = 0.25;

  void Declare(Options options);

  // The room it needs around its centre to turn on the spot.
  double TurningRadiusM() const { return Length({length_m / 2, width_m / 2}); }

  // From the outline to a point in the robot's frame; negative inside.
  double GapM(Vec2 point) const {
    const Vec2 beyond{std::abs(point.x) - length_m / 2, std::abs(point.y) - width_m / 2};
    return beyond.x > 0 && beyond.y > 0 ? Length(beyond) : std::max(beyond.x, beyond.y);
  }

  // `twist` scaled into the limits, so that it keeps its curve.
  Twist Limit(Twist twist) const;

  // The velocity after accelerating from `current` towards `wanted` for `duration_s`.
  Twist Approach(Twist current, Twist wanted, double duration_s) const;
};

}  // namespace kelpie
