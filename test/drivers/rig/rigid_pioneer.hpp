#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sensors/drivers/line/device_file.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "test/drivers/rig/late_line.hpp"
#include "test/drivers/rig/pseudo_terminal.hpp"
#include "test/drivers/rig/thermopile_scene.hpp"

namespace kelpie::test {

// The hardware of etc/robots/pioneer.yaml in the rigid world, in real time. Base, laser and gyro
// speak their own protocols on pseudo-terminals, 80 to 120 ms late each way. The thermopile is a
// file of registers, which the preloaded test/i2c_shim makes an I2C bus.
class RigidPioneer {
 public:
  static constexpr Body kBody{.length_m = 0.63,
                              .width_m = 0.51,
                              .height_m = 0.7,
                              .max_speed_mps = 0.7,
                              .max_turn_radps = Radians(140)};

  explicit RigidPioneer(Arena arena);

  // That file with the addresses filled in, and the variables that `kelpie robot` needs with it.
  const std::string& yaml() const { return yaml_; }
  static std::vector<std::string> Environment();

  const World& world() const { return *world_; }

  // From the true place to this one, which is in the map frame.
  double ErrorM(Vec2 place);
  bool Stands();

 private:
  Truth Now();
  void ServeThermopile(double now_s);

  std::shared_ptr<World> world_;
  SimBase sim_base_;
  SimLaser sim_laser_;
  SimGyro sim_gyro_;
  ThermopileScene thermopile_;
  PioneerModel base_;
  HokuyoModel laser_;
  XsensModel gyro_;
  LateLine base_line_;
  LateLine laser_line_;
  LateLine gyro_line_;
  ScratchDir folder_;
  Descriptor registers_;
  std::string yaml_;
  DeviceRack rack_;  // Last, so that its thread ends first.
};

}  // namespace kelpie::test
