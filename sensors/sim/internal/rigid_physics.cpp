#include "schemas/support/input_error.hpp"
#include "sensors/sim/internal/physics.hpp"

namespace kelpie {

std::unique_ptr<Physics> MakeRigidPhysics(const Arena& /*arena*/, const Body& /*body*/,
                                          const SimulatorOptions& /*options*/) {
  throw InputError("simulator.physics", "this build has no rigid physics");
}

}  // namespace kelpie
