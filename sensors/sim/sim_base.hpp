#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A tracked base whose odometry is wrong in scale, differently in each run, and noisy.
class SimBase {
 public:
  using Reading = Odometry;
  using Command = BaseCommand;

  struct Spec {
    double distance_error = 0.03;
    double turn_error = 0.10;
    double battery_minutes = 240;
    double rate_hz = 50;
    MountError mount_error;

    void Declare(Options options);
  };

  SimBase(std::shared_ptr<World> world, const Spec& spec);

  std::optional<Odometry> Poll(double now_s);
  void Apply(const BaseCommand& command) { world_->Drive(command.twist); }
  void Halt() { world_->Drive({}); }

 private:
  std::shared_ptr<World> world_;
  double battery_s_;
  Random random_;
  double distance_scale_;
  double turn_scale_;
  Ticker ticker_;
  Truth last_;
  Pose2 pose_;
  Mount error_;  // Of the frame in which it counts.
};

}  // namespace kelpie
