#pragma once

#include <optional>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "sensors/sim/internal/rigid/solid.hpp"
#include "sensors/sim/simulator_options.hpp"

namespace kelpie::rigid {

inline constexpr double kGravityMps2 = 9.81;

// A skid-steer base as collision shapes and masses, in the frame on the floor under its centre.
// Each side's tracks or wheels share one drive train.
struct Vehicle {
  enum Side { left, right };

  struct Part {
    Solid solid;
    double friction = 0;
    std::optional<Side> drive;  // Whose motion its surface has.
  };

  Vehicle(const Body& body, const SimulatorOptions& options);

  // In the frame of their hinge, reaching along -x. None for a wheeled base, or without length.
  std::vector<Part> Flippers(double length_m) const;

  // Of a part that presses along `normal`. At the ends of tracks, cleats hook over an edge.
  double FrictionOnGround(const Part& part, Vec3 normal, const Pose3& base) const;

  // The track width that makes odometry right on level ground. It exceeds the true one, since the
  // ends of the running gear skid sideways in a turn.
  double EffectiveTrackM() const;

  std::vector<Part> parts;
  Solid outline;  // Holds all the parts.
  Vec2 support;   // Where the front left of the running gear bears on level ground.
  double wheel_radius_m = 0;
  bool is_tracked;
  double friction;
  double mass_kg;
  Vec3 centre_of_mass;
  double motor_force_n;
  double push_force_n;

 private:
  void AddTracks(const Body& body);
  void AddWheels(const Body& body);
};

}  // namespace kelpie::rigid
