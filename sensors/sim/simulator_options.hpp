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
  double centre_of_mass_m = 0;  // Zero takes the Body's on wheels, and 40 % of that on tracks.
  double friction = 0.8;        // Rubber on dry concrete.
  double motor_force_n = 0;     // Of each side. Zero takes 80 % of the weight.
  double push_force_n = 0;      // Of each side, while in contact. Zero takes 15 % of the weight.

  void Declare(Options options);
};

}  // namespace kelpie
