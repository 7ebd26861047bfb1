#pragma once

#include <memory>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A depth camera on the head.
class SimDepthCamera {
 public:
  using Reading = DepthImage;

  struct Spec {
    int width = 80;
    int height = 60;
    double fov_deg = 87;
    double range_max_m = 4;
    double rate_hz = 2;
    double noise_m = 0.005;
    double noise_share = 0.01;
    double failure_share = 0.01;
    MountError mount_error;

    void Declare(Options options);
  };

  SimDepthCamera(std::shared_ptr<World> world, const Spec& spec);

  std::optional<DepthImage> Poll(double now_s);

 private:
  std::uint16_t Measure(double depth_m);

  std::shared_ptr<World> world_;
  Spec spec_;
  Random random_;
  Ticker ticker_;
  std::vector<float> normals_;  // Drawn once, for speed.
  Pose3 mount_;                 // On the head.
};

}  // namespace kelpie
