#include "sensors/sim/internal/rigid/vehicle.hpp"

#include <algorithm>

namespace kelpie::rigid {
namespace {

constexpr double kHullFriction = 0.3;
constexpr double kMotorShareOfWeight = 0.8;  // One track lifts the nose over an edge.
constexpr double kPushShareOfWeight = 0.15;  // Too little to spin the tracks, or to rear up.
// With its centre of mass as high as half its length, as the default Body has it, a base pitches
// over at a step of a fifth of its length. One that keeps that Body's climb_m and drop_m is lower.
constexpr double kTrackedShareOfHeight = 0.4;
// The running gear keeps this far inside the outline, and what is not meant to bear on level
// ground this far above it.
constexpr double kInsetM = 0.003;

double GivenOr(double option, double otherwise) { return option > 0 ? option : otherwise; }

Vehicle::Side SideOf(double y_m) { return y_m > 0 ? Vehicle::left : Vehicle::right; }

}  // namespace

Vehicle::Vehicle(const Body& body, const SimulatorOptions& options)
    : is_tracked(options.chassis == SimulatorOptions::RunningGear::tracked),
      friction(options.friction),
      mass_kg(options.mass_kg),
      centre_of_mass{0, 0,
                     GivenOr(options.centre_of_mass_m,
                             (is_tracked ? kTrackedShareOfHeight : 1) * body.centre_of_mass_m)},
      motor_force_n(GivenOr(options.motor_force_n, kMotorShareOfWeight * mass_kg * kGravityMps2)),
      push_force_n(std::min(motor_force_n, GivenOr(options.push_force_n,
                                                   kPushShareOfWeight * mass_kg * kGravityMps2))) {
  const Vec2 corner{body.length_m / 2, body.width_m / 2};
  const Vec3 top = AtHeight(corner, body.height_m - kInsetM);
  outline = Solid::Box(AtHeight(-1 * corner, 0), top);
  // An edge that the base climbs passes under the hull, and a higher one meets it.
  const double hull_bottom_m = std::min(body.climb_m + kInsetM, 0.9 * top.z);
  parts.push_back({Solid::Box(AtHeight(-1 * corner, hull_bottom_m), top), kHullFriction});
  if (is_tracked) {
    AddTracks(body);
  } else {
    AddWheels(body);
  }
}

// The tracks cover the whole width. Each is two ribs of three capsules: a run along the ground,
// and at either end a steep one up to an idler. Rollers across them keep a step's edge from
// sinking in between the ribs.
void Vehicle::AddTracks(const Body& body) {
  constexpr double kApproachRad = Radians(75);
  const double radius_m = std::min({0.06 * body.length_m, 0.06 * body.width_m, body.climb_m / 3});
  const double idler_x_m = body.length_m / 2 - kInsetM - radius_m;
  const double rise_m = std::min({body.climb_m, body.length_m / 2, body.height_m / 2});
  wheel_radius_m = radius_m;
  support = {idler_x_m - rise_m / std::tan(kApproachRad), body.width_m / 2 - kInsetM - radius_m};
  for (const double share : {-1.0, -1.0 / 3, 1.0 / 3, 1.0}) {
    const double y_m = share * support.y;
    const double z_m = radius_m + (std::abs(share) < 1 ? kInsetM : 0);
    parts.push_back({Solid::Capsule({-support.x, y_m, z_m}, {support.x, y_m, z_m}, radius_m),
                     friction, SideOf(y_m)});
    for (const double end : {-1.0, 1.0}) {
      parts.push_back({Solid::Capsule({end * support.x, y_m, z_m + kInsetM},
                                      {end * idler_x_m, y_m, radius_m + rise_m}, radius_m),
                       friction, SideOf(y_m)});
    }
  }
  for (const double x_m : {-support.x, 0.0, support.x}) {
    for (const double y_m : {-support.y, support.y}) {
      const double z_m = radius_m + kInsetM;
      parts.push_back(
          {Solid::Capsule({x_m, 0, z_m}, {x_m, y_m, z_m}, radius_m), friction, SideOf(y_m)});
    }
  }
}

// In the proportions of a Pioneer 3-AT, which is 0.63 m long and 0.51 m wide.
void Vehicle::AddWheels(const Body& body) {
  const double scale = body.length_m / 0.63;
  const double half_tyre_m = 0.045 / 0.51 * body.width_m;
  wheel_radius_m = std::min(0.11 * scale, 0.45 * body.height_m);
  support = {0.134 * scale, body.width_m / 2 - kInsetM - half_tyre_m};
  for (const double x_m : {-support.x, support.x}) {
    for (const double y_m : {-support.y, support.y}) {
      parts.push_back({{Solid::Shape::ellipsoid,
                        {.origin = {x_m, y_m, wheel_radius_m}},
                        {wheel_radius_m, half_tyre_m, wheel_radius_m}},
                       friction,
                       SideOf(y_m)});
    }
  }
  const Vec2 belly{support.x + wheel_radius_m / 2, support.y - half_tyre_m};
  parts.push_back(
      {Solid::Box(AtHeight(-1 * belly, 0.55 * wheel_radius_m), AtHeight(belly, 2 * wheel_radius_m)),
       kHullFriction});
}

std::vector<Vehicle::Part> Vehicle::Flippers(double length_m) const {
  std::vector<Part> flippers;
  if (!is_tracked || length_m == 0) return flippers;
  const double radius_m = wheel_radius_m - std::min(kInsetM, wheel_radius_m / 2);
  const double tip_m = outline.half_m.x + length_m - support.x - radius_m;
  for (const double y_m : {-support.y, support.y}) {
    flippers.push_back(
        {Solid::Capsule({0, y_m, 0}, {-tip_m, y_m, 0}, radius_m), friction, SideOf(y_m)});
  }
  return flippers;
}

double Vehicle::FrictionOnGround(const Part& part, Vec3 normal, const Pose3& base) const {
  constexpr double kCleatGrip = 4;
  constexpr double kSteepSine = 0.4;
  const bool hooks = is_tracked && part.drive && Length(normal.xy()) > kSteepSine &&
                     std::abs(Dot3(normal, base.forward)) > kSteepSine;
  return (hooks ? kCleatGrip : 1) * part.friction;
}

// Coulomb friction at four points (±x, ±y) has no net moment when each side runs at
// ω (y + x² / y).
double Vehicle::EffectiveTrackM() const {
  return 2 * (support.y + support.x * support.x / support.y);
}

}  // namespace kelpie::rigid
