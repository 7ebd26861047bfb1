#pragma once

#include <string>
#include <vector>

#include "schemas/options/options.hpp"

namespace kelpie {

// How a simulated base truly moves, which may differ from the Body that the controller is told of.
struct SimulatorOptions {
  enum class Physics { kinematic, rigid };
  enum class RunningGear { tracked, wheeled };

  static std::vector<std::string> PhysicsNames() { return {"kinematic", "rigid"}; }

  Physics physics = Physics::kinematic;
  double acceleration_mps2 = 0;  // Zero takes the Body's.
  double braking_mps2 = 0;       // Zero takes the Body's acceleration.

  // Only rigid physics has these.
  RunningGear chassis = RunningGear::tracked;
  double mass_kg = 20;
  double friction = 1;       // Rubber on dry concrete.
  double motor_force_n = 0;  // Zero takes 45 % of the weight: the motors stall before tracks spin.

  void Declare(Options options);
};

}  // namespace kelpie
