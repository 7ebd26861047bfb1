#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sensors/sim/world.hpp"

namespace kelpie {

// What moves a World's base and props. The arena that it is made with must outlive it.
class Physics {
 public:
  static constexpr double kTickS = 0.01;
  static constexpr double kFlippersLowestRad = Radians(-30);

  struct Actuation {
    Twist twist;
    double flipper_length_m = 0;  // Zero where there are none.
    double flipper_radps = 0;
  };

  virtual ~Physics() = default;

  // The robot at rest on the ground at the arena's start.
  virtual Truth Start() const = 0;

  // Moves the base and the flippers in `truth` on by one tick. Returns whether the robot touches
  // something that it should not.
  virtual bool Tick(const Actuation& actuation, std::span<const Vec2> people, Truth& truth) = 0;

  virtual Mishaps mishaps() const = 0;
  virtual std::vector<Prop> Props() const = 0;
};

std::unique_ptr<Physics> MakeKinematicPhysics(const Arena& arena, const Body& body,
                                              const SimulatorOptions& options);
std::unique_ptr<Physics> MakeRigidPhysics(const Arena& arena, const Body& body,
                                          const SimulatorOptions& options);

}  // namespace kelpie
