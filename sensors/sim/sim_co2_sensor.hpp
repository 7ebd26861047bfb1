#pragma once

#include <memory>

#include "schemas/messages/cues.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A slow CO2 sensor on the body. Breath thins out with distance and does not pass through walls.
class SimCo2Sensor {
 public:
  using Reading = Co2Reading;

  struct Spec {
    double rate_hz = 1;
    double lag_s = 4;
    double noise_ppm = 10;
    MountError mount_error;

    void Declare(Options options);
  };

  SimCo2Sensor(std::shared_ptr<World> world, const Spec& spec);

  std::optional<Co2Reading> Poll(double now_s);

 private:
  double BreathPpm(Vec2 place) const;

  std::shared_ptr<World> world_;
  Spec spec_;
  Random random_;
  Ticker ticker_;
  double air_ppm_;
  Vec2 inlet_;
  double breath_ppm_ = 0;  // As far as the sensor has caught up with it.
  double read_s_ = 0;
};

}  // namespace kelpie
