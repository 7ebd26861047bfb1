#pragma once

#include <memory>

#include "buffers/modules/stepped_runner.hpp"
#include "schemas/messages/operator.hpp"
#include "sensors/sim/world.hpp"
#include "servers/robot/robot.hpp"

namespace kelpie {

// A whole simulated robot on the stepped clock, for trials and tests.
class SteppedRobot {
 public:
  SteppedRobot(const Configuration& configuration, Arena arena, std::uint64_t seed)
      : world_(std::make_shared<World>(std::move(arena), configuration.body, seed)),
        robot_(configuration, clock_, world_),
        runner_(robot_.modules(), clock_) {}

  World& world() { return *world_; }
  BufferStore& store() { return robot_.store(); }
  double NowS() const { return clock_.NowS(); }

  // As an operator would.
  void Send(Order order, Vec2 goal = {}) {
    store().Write(topics::kOperatorCommand, {.serial = ++serial_, .order = order, .goal = goal});
  }

  void RunFor(double duration_s) { runner_.RunFor(duration_s); }
  void Finish() { runner_.Finish(); }

 private:
  SteppedClock clock_;
  std::shared_ptr<World> world_;
  Robot robot_;
  SteppedRunner runner_;
  std::uint64_t serial_ = 0;
};

}  // namespace kelpie
