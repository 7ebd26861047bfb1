#include "sensors/sim/simulator_options.hpp"

namespace kelpie {

void SimulatorOptions::Declare(Options options) {
  options.Choice("physics", physics, PhysicsNames(), "A plate without mass, or rigid bodies");
  options.Number("acceleration_mps2", acceleration_mps2, {0, 10},
                 "How fast the base truly speeds up; 0 is robot.acceleration_mps2");
  options.Number("braking_mps2", braking_mps2, {0, 10},
                 "How fast it truly slows down; 0 is robot.acceleration_mps2");
  options.Choice("chassis", chassis, {"tracked", "wheeled"}, "The running gear, in rigid physics");
  options.Number("mass_kg", mass_kg, {1, 500}, "With its load, in rigid physics");
  options.Number("centre_of_mass_m", centre_of_mass_m, {0, 2},
                 "Its true height, in rigid physics; 0 is robot.centre_of_mass_m on wheels, and "
                 "40 % of that on tracks");
  options.Number("friction", friction, {0.05, 2},
                 "Coulomb's coefficient between running gear and ground, in rigid physics");
  options.Number("motor_force_n", motor_force_n, {0, 1e4},
                 "The pull of each side at stall, in rigid physics; 0 is 80 % of the weight");
  options.Number("push_force_n", push_force_n, {0, 1e4},
                 "The same while its bumpers are pressed; 0 is 15 % of the weight");
}

}  // namespace kelpie
