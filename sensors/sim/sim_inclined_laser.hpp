#pragma once

#include "sensors/sim/sim_laser.hpp"

namespace kelpie {

// The same laser, looking down. It meets the floor 0.41 m ahead of the default robot: as near as
// still lets that robot stop from top speed, which keeps the unseen ground small when it turns.
class SimInclinedLaser : public SimLaser {
 public:
  struct Spec : SimLaser::Spec {
    Spec() { mount = {.x = 0.2, .z = 0.55, .pitch = Radians(50)}; }
  };

  SimInclinedLaser(std::shared_ptr<World> world, const Spec& spec)
      : SimLaser(std::move(world), spec, Place::inclined) {}
};

}  // namespace kelpie
