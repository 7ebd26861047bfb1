#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sensors/sim/internal/rigid/dynamics.hpp"
#include "sensors/sim/internal/rigid/scenery.hpp"

namespace kelpie::rigid {

// A vehicle in an arena. It finds the contacts for Dynamics among what is near, and lets loose
// props sleep until something comes to touch them.
class Scene {
 public:
  // Where the vehicle presses on something.
  struct Touch {
    ContactPoint point;
    Fixture fixture;
  };

  // `arena` and `vehicle` must outlive it.
  Scene(const Arena& arena, const Vehicle& vehicle, const Pose3& start, double flipper_rad);

  void FitFlippers(double length_m);

  // Moves on by Dynamics::kStepS, and appends to `touches`.
  void Step(const Dynamics::Motors& motors, std::span<const Fixture> people,
            std::vector<Touch>& touches);

  const Dynamics& dynamics() const { return dynamics_; }
  const std::vector<Prop>& props() const { return props_; }

 private:
  // The scenery around something that moves.
  struct Neighbourhood {
    std::optional<Vec2> centre;
    std::vector<Fixture> fixtures;
  };

  struct LooseProp {
    std::size_t index;  // In the arena.
    Fixture fixture;
    Neighbourhood near;
  };

  struct PlacedPart {
    Vehicle::Part part;
    int body;
  };

  void PlaceVehicle();
  void WakeProps();
  void FollowProps();
  const std::vector<Fixture>& Around(const Solid& solid, Neighbourhood& near) const;
  void CollideVehicle(const Fixture& fixture, int body);
  void Collide(const PlacedPart& mover, const Fixture& fixture, int body);

  const Arena& arena_;
  const Vehicle& vehicle_;
  Scenery scenery_;
  Dynamics dynamics_;
  std::vector<Prop> props_;
  std::vector<LooseProp> asleep_;
  std::vector<LooseProp> awake_;  // In the order of the dynamics' loose things.
  double props_still_s_ = 0;
  double flipper_length_m_ = 0;
  std::vector<Vehicle::Part> flippers_;
  Neighbourhood near_vehicle_;

  // Of the present step.
  Solid envelope_;  // Holds the vehicle with its flippers.
  std::vector<PlacedPart> parts_;
  std::vector<Dynamics::Contact> contacts_;
  std::vector<const Fixture*> touched_;  // For each contact.
};

}  // namespace kelpie::rigid
