#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_co2_sensor.hpp"
#include "sensors/sim/sim_color_camera.hpp"
#include "sensors/sim/sim_depth_camera.hpp"
#include "sensors/sim/sim_flippers.hpp"
#include "sensors/sim/sim_gimbal.hpp"
#include "sensors/sim/sim_gyro.hpp"
#include "sensors/sim/sim_head.hpp"
#include "sensors/sim/sim_inclined_laser.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"
#include "servers/hardware/driver_kinds.hpp"
#include "servers/robot/simulated_kind.hpp"

namespace kelpie {

std::vector<PartKind>& DeviceKinds() {
  static std::vector<PartKind> kinds = WithDrivers({
      Simulated<SimBase>("sim_base", topics::kOdometry, topics::kBaseCommand),
      Simulated<SimGyro>("sim_gyro", topics::kAttitude),
      Simulated<SimLaser>("sim_laser", topics::kScan),
      Simulated<SimInclinedLaser>("sim_inclined_laser", topics::kInclinedScan),
      Simulated<SimDepthCamera>("sim_depth_camera", topics::kDepthImage),
      Simulated<SimFlippers>("sim_flippers", topics::kFlippers, topics::kBaseCommand),
      Simulated<SimGimbal>("sim_gimbal", topics::kGimbal, topics::kGimbalCommand),
      Simulated<SimHead>("sim_head", topics::kHead, topics::kHeadCommand),
      Simulated<SimThermalCamera>("sim_thermal_camera", topics::kThermalImage),
      Simulated<SimColorCamera>("sim_color_camera", topics::kColorImage),
      Simulated<SimCo2Sensor>("sim_co2_sensor", topics::kCo2),
  });
  return kinds;
}

}  // namespace kelpie
