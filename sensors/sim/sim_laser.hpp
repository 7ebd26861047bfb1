#pragma once

#include <memory>

#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A laser like the Hokuyo URG-04LX. Each beam starts from where the robot is at its moment.
class SimLaser {
 public:
  using Reading = LaserScan;

  struct Spec {
    Mount mount{.x = 0.15, .z = 0.4};
    int beams = 682;
    double fov_deg = 240;
    double range_min_m = 0.02;
    double range_max_m = 5.6;
    double rate_hz = 10;
    double noise_m = 0.01;
    double noise_share = 0.01;
    double failure_share = 0.01;
    double outlier_share = 0;
    double mixed_pixel_share = 0;
    MountError mount_error;

    void Declare(Options options);
  };

  SimLaser(std::shared_ptr<World> world, const Spec& spec)
      : SimLaser(std::move(world), spec, Place::front) {}

  std::optional<LaserScan> Poll(double now_s);

 protected:
  enum class Place { front, inclined };  // Only the front laser rides on the gimbal.

  SimLaser(std::shared_ptr<World> world, const Spec& spec, Place place);

 private:
  Pose3 PoseAt(double stamp_s);
  void MixPixels(std::vector<double>& ranges_m);
  float Measure(double range_m);

  std::shared_ptr<World> world_;
  Spec spec_;
  Place place_;
  Random random_;
  Ticker ticker_;
  std::vector<Vec2> beams_;
  std::vector<float> normals_;  // Drawn once, for speed.
  Pose3 true_mount_;
  Random flaws_;
};

}  // namespace kelpie
