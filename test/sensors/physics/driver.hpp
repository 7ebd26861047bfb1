#pragma once

#include <algorithm>
#include <vector>

#include "sensors/sim/world.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie::test {

inline constexpr SimulatorOptions kTracked{.physics = SimulatorOptions::Physics::rigid};
inline constexpr SimulatorOptions kWheeled{.physics = SimulatorOptions::Physics::rigid,
                                           .chassis = SimulatorOptions::RunningGear::wheeled};

// A hall of 8 by 4 m, with the robot at (1, 2) facing along it.
inline Arena Hall(const std::vector<TerrainPiece>& pieces = {}, std::vector<Prop> props = {}) {
  return {.plan = DrawnPlan(8, 4).grid(),
          .start = {1, 2, 0},
          .terrain = Terrain(pieces),
          .props = std::move(props)};
}

// A piece from wall to wall of that hall.
inline TerrainPiece Across(TerrainPiece::Kind kind, double from_x_m, double length_m,
                           double height_m, double yaw = 0) {
  return {kind, {from_x_m + length_m / 2, 2, yaw}, length_m, 4, height_m};
}

// Drives a World by hand, with no controller.
class Driver {
 public:
  Driver(Arena arena, const SimulatorOptions& options, const Body& body = {})
      : world(std::move(arena), body, /*seed=*/1, options) {}

  Truth Drive(Twist twist, double duration_s) {
    constexpr double kPeriodS = 0.05;
    for (long cycle = std::lround(duration_s / kPeriodS); cycle > 0; --cycle) {
      world.Drive(twist);
      ever_stalled = world.At(now_s_ += kPeriodS).stalled || ever_stalled;
    }
    return world.At(now_s_);
  }

  Truth LowerFlippers() {
    world.SwingFlippers(0.2, Radians(-90));
    Drive({}, 1);
    world.SwingFlippers(0.2, 0);
    return Drive({}, 0.2);
  }

  bool IsUnharmed() const {
    return world.contacts() == 0 && world.mishaps().falls == 0 && world.mishaps().tip_overs == 0;
  }

  World world;
  bool ever_stalled = false;

 private:
  double now_s_ = 0;
};

}  // namespace kelpie::test
