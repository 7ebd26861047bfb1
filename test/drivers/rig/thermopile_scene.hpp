#pragma once

#include <memory>
#include <numeric>
#include <string>

#include "sensors/sim/sim_head.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"

namespace kelpie::test {

// What two TPA81 arrays on a servo see: a simulated head that is quick, with a camera one
// thermopile wide.
class ThermopileScene {
 public:
  static constexpr int kUpperChip = 0x68;
  static constexpr int kLowerChip = 0x69;

  explicit ThermopileScene(const std::shared_ptr<World>& world)
      : head_(world, {.rate_degps = 400}),
        camera_(world, {.width = 6, .height = 100, .fov_deg = 6, .rate_hz = 50}) {}

  void Look(double pan_deg, double now_s) {
    head_.Apply({.pan_rad = Radians(pan_deg)});
    const std::optional<ThermalImage> image = camera_.Poll(now_s);
    if (!image) return;
    const double focal_px = 3 / std::tan(Radians(3));
    for (int pixel = 0; pixel < 16; ++pixel) {
      const auto edge = [&](int index) {
        return image->centikelvin.begin() +
               6 * std::lround(50 + focal_px * std::tan(Radians(5.12 * (index - 8))));
      };
      const int mean =
          std::accumulate(edge(pixel), edge(pixel + 1), 0) / (edge(pixel + 1) - edge(pixel));
      pixels_[pixel] = static_cast<char>(std::lround(ToCelsius(mean)));
    }
  }

  // 1 to 9: the ambient temperature and eight pixels.
  std::string Registers(int chip) const {
    return '\x14' + pixels_.substr(chip == kUpperChip ? 0 : 8, 8);
  }

 private:
  SimHead head_;
  SimThermalCamera camera_;
  std::string pixels_ = std::string(16, 20);
};

}  // namespace kelpie::test
