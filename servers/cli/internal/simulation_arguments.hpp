#pragma once

#include "schemas/support/input_error.hpp"
#include "servers/cli/configuration_arguments.hpp"

namespace kelpie {

// --config and --set, and --physics as a short way to set `simulator.physics`.
class SimulationArguments {
 public:
  void Declare(Command command) {
    command.Optional("--physics", physics_,
                     "How the simulated robot moves: kinematic (the default) or rigid");
    command.Suggest(SimulatorOptions::PhysicsNames);
    configuration_.Declare(command);
  }

  Configuration Load() const { return WithPhysics().Load(); }
  Configuration LoadOver(const std::string& yaml, const std::string& source) const {
    return WithPhysics().LoadOver(yaml, source);
  }

 private:
  ConfigurationArguments WithPhysics() const {
    if (physics_.empty()) return configuration_;
    if (std::ranges::count(SimulatorOptions::PhysicsNames(), physics_) == 0) {
      throw InputError("--physics", "must be kinematic or rigid, not '" + physics_ + "'");
    }
    ConfigurationArguments arguments = configuration_;
    arguments.assignments.push_back("simulator.physics=" + physics_);
    return arguments;
  }

  std::string physics_;
  ConfigurationArguments configuration_;
};

}  // namespace kelpie
