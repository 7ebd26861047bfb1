#pragma once

#include <memory>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/scene.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A thermal camera on the head. A pixel averages what it covers, so small or far things read cool.
class SimThermalCamera {
 public:
  using Reading = ThermalImage;

  struct Spec {
    int width = 160;
    int height = 120;
    double fov_deg = 57;
    double rate_hz = 9;
    double noise_c = 0.3;
    MountError mount_error;

    void Declare(Options options);
  };

  SimThermalCamera(std::shared_ptr<World> world, const Spec& spec);

  std::optional<ThermalImage> Poll(double now_s);

 private:
  void DrawProps(const Scene& scene, const Camera& camera);
  void DrawDisc(const Scene& scene, const Camera& camera, const WarmDisc& disc);
  void DrawPeople(const Scene& scene, const Camera& camera);
  std::vector<std::uint16_t> Measure();

  std::shared_ptr<World> world_;
  Camera::Optics optics_;
  Random random_;
  Ticker ticker_;
  std::vector<float> noise_c_;  // Drawn once: a fresh normal for each pixel would dominate a trial.
  std::vector<float> scene_c_;
  Pose3 mount_;  // On the head.
};

}  // namespace kelpie
