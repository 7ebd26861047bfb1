#pragma once

#include <optional>
#include <utility>

#include "schemas/messages/devices.hpp"
#include "sensors/mount_options.hpp"

namespace kelpie {

// Stands in for the head where the cameras are bolted to the robot.
class FixedHead {
 public:
  using Reading = HeadState;

  static constexpr double kPeriodS = 0.05;

  struct Spec {
    Mount mount{.z = 0.55};

    void Declare(Options options) { DeclareMount(options.Section("mount"), mount); }
  };

  explicit FixedHead(const Spec& spec)
      : state_{.stamp_s = -1,
               .position = {spec.mount.x, spec.mount.y, spec.mount.z},
               .pan_rad = spec.mount.yaw,
               .tilt_rad = -spec.mount.pitch,
               .rate_radps = 1} {}  // Planners divide by it.

  std::optional<HeadState> Poll(double now_s) {
    if (std::exchange(state_.stamp_s, now_s) == now_s) return std::nullopt;
    return state_;
  }

 private:
  HeadState state_;
};

}  // namespace kelpie
