#pragma once

#include <memory>
#include <optional>

#include "buffers/modules/stepped_runner.hpp"
#include "schemas/messages/operator.hpp"
#include "sensors/sim/world.hpp"
#include "servers/robot/robot.hpp"

namespace kelpie {

// A whole simulated robot on the stepped clock, for trials and tests.
class SteppedRobot {
 public:
  SteppedRobot(const Configuration& configuration, Arena arena, std::uint64_t seed)
      : world_(std::make_shared<World>(std::move(arena), configuration.body, seed,
                                       configuration.simulator)),
        robot_(configuration, clock_, world_) {}

  World& world() { return *world_; }
  const std::shared_ptr<World>& shared_world() const { return world_; }
  ModuleSet& modules() { return robot_.modules(); }  // Add to them before the first run.
  BufferStore& store() { return robot_.store(); }
  double NowS() const { return clock_.NowS(); }

  // As an operator would.
  void Send(Order order, Vec2 goal = {}) {
    store().Write(topics::kOperatorCommand, {.serial = ++serial_, .order = order, .goal = goal});
  }

  void RunFor(double duration_s) { Runner().RunFor(duration_s); }
  void Finish() { Runner().Finish(); }

 private:
  SteppedRunner& Runner() { return runner_ ? *runner_ : runner_.emplace(robot_.modules(), clock_); }

  SteppedClock clock_;
  std::shared_ptr<World> world_;
  Robot robot_;
  std::optional<SteppedRunner> runner_;
  std::uint64_t serial_ = 0;
};

}  // namespace kelpie
